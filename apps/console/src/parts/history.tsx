import { Box, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { capital, clock, who } from '../words';

interface Entry {
  readonly version: number;
  readonly what: string;
  readonly note: string | null;
  readonly by: Shape<'Actor'> | null;
  readonly at: string;
}

/** Shown newest first. */
export function History({ entries }: { entries: readonly Entry[] }): ReactNode {
  return (
    <Stack component="ol" aria-label="History" gap="xs" m={0} p={0}>
      {entries.toReversed().map(({ version, what, note, by, at }) => (
        <Box component="li" key={version} display="block" style={{ overflowWrap: 'anywhere' }}>
          <Text size="sm" fw={600}>
            {capital(what)}
          </Text>
          <Text size="sm" style={{ whiteSpace: 'pre-wrap' }}>
            {note}
          </Text>
          <Text size="xs" c="dimmed">
            {who(by)}, {clock(at)}
          </Text>
        </Box>
      ))}
    </Stack>
  );
}
