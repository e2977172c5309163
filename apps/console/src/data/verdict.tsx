import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Note } from '../parts/layout';
import { SomeRows } from '../parts/table';
import { counted } from '../words';

/** What a verification found. */
export function Verdict({
  result,
  concern,
}: {
  result: Shape<'VerifyResult'>;
  concern: Shape<'Job'>['concern'];
}): ReactNode {
  if (!concern)
    return (
      <Note tone="good">
        {result.since ? `What followed entry ${result.since.position}` : 'The record'} is whole:{' '}
        {counted(result.messages, 'message')} and {counted(result.events, 'event')}. {result.since?.notChecked}
      </Note>
    );
  return (
    <>
      <Note tone={concern.kind === 'head_mistyped' ? 'warning' : 'bad'}>
        {concern.finding} {concern.advice} {result.since?.isHeld && result.since.notChecked}
      </Note>
      <SomeRows
        first={3}
        rest={`The first ${result.damage.length} places found`}
        rows={result.damage}
        columns={[
          ['Table', ({ table }) => table, 'tight'],
          ['Place', ({ place }) => place],
          ['What', ({ what }) => what],
        ]}
      />
    </>
  );
}
