import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Section } from '../parts/layout';
import { MessageLink } from '../parts/links';
import { SomeRows } from '../parts/table';
import { clock } from '../words';

/** What became of the whole of the auctioned order, and of those that joined it. */
export function OrderFate({ story: { fate, joined, source } }: { story: Shape<'Story'> }): ReactNode {
  const parts = [...fate.before, ...fate.rest, ...fate.later].filter(({ ts }) => ts !== null);
  return (
    <>
      <Section title="What became of the order">
        <Text size="sm" style={{ overflowWrap: 'anywhere' }}>
          {fate.what}
        </Text>
        {parts.length > 0 && (
          <SomeRows
            rows={parts}
            first={6}
            columns={[
              ['At', ({ ts }) => ts && clock(ts, 3).slice(11), 'tight'],
              ['Outside the auction', ({ what }) => what],
              ['Message', ({ message }) => message && <MessageLink name={message} />, 'number'],
            ]}
          />
        )}
      </Section>
      {joined.length > 0 && (
        <Section
          title={source === 'record' ? 'Other orders on its side' : 'Orders that joined it'}
          about={source === 'record' && 'They came while it ran. The record does not say which of them joined it.'}
        >
          {joined.map(({ id, firm, what }) => (
            <Text key={id} size="sm" style={{ overflowWrap: 'anywhere' }}>
              <strong>
                {id}
                {firm !== null && ` (${firm})`}.
              </strong>{' '}
              {what}
            </Text>
          ))}
        </Section>
      )}
    </>
  );
}
