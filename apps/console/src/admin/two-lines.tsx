import { Text } from '@mantine/core';
import type { ReactNode } from 'react';

/** Two facts in one cell, so that a table fits a narrow window. */
export function TwoLines({ children, under }: { children: ReactNode; under: ReactNode }): ReactNode {
  return (
    <>
      {children}
      <Text size="xs" c="dimmed">
        {under}
      </Text>
    </>
  );
}

export function DayAndTime({ at }: { at: string }): ReactNode {
  return <TwoLines under={at.slice(11, 19)}>{at.slice(0, 10)}</TwoLines>;
}
