import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Tag, type Tone } from '../parts/layout';
import { To } from '../parts/links';
import type { Column } from '../parts/table';
import { capital, chance, count, patternName, STATUSES } from '../words';

export type Flag = Shape<'Flag'>;

const PRIORITY_TONES: Record<Flag['priority'], Tone> = { high: 'bad', medium: 'warning', low: 'plain' };
const STATUS_TONES: Record<Flag['status'], Tone> = {
  open: 'plain',
  in_review: 'info',
  dismissed: 'good',
  escalated: 'warning',
  referred: 'bad',
  cautioned: 'warning',
};

export function PriorityTag({ flag: { priority, evidence } }: { flag: Flag }): ReactNode {
  return (
    <Tag tone={PRIORITY_TONES[priority]}>
      {capital(priority)} {evidence.score}
    </Tag>
  );
}

export function StatusTag({ flag: { status, supported } }: { flag: Flag }): ReactNode {
  return (
    <Tag tone={supported ? STATUS_TONES[status] : 'plain'}>
      {STATUSES[status]}
      {supported ? '' : ', unsupported'}
    </Tag>
  );
}

const OUTCOME_TONES = { new: 'bad', dropped: 'warning', kept: 'plain' } as const;

/** What a back-test would do to a flag. */
export function OutcomeTag({ outcome }: { outcome: keyof typeof OUTCOME_TONES }): ReactNode {
  return <Tag tone={OUTCOME_TONES[outcome]}>{capital(outcome)}</Tag>;
}

export function FlagLink({ flag }: { flag: Flag }): ReactNode {
  return <To to={`/flags/${flag.id}`}>{patternName(flag.pattern)}</To>;
}

export const STANDING: readonly Column<Shape<'Standing'>>[] = [
  ['Observed', ({ observed }) => count(observed), 'number'],
  ['Expected', ({ expected }) => expected.toFixed(1), 'number'],
  ['Out of', ({ outOf }) => count(outOf), 'number'],
  ['p-value', ({ pValue }) => chance(pValue), 'number'],
];
