import type { ReactNode } from 'react';
import { hooks, type Shape } from '../api/client';
import { useMe } from '../api/hooks';
import { Tag, type Tone } from '../parts/layout';
import { To } from '../parts/links';
import type { Column } from '../parts/table';
import { capital, chance, count, patternName, PATTERNS, STATUSES } from '../words';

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

export function StatusTag({ flag: { status, supported, suppressed } }: { flag: Flag }): ReactNode {
  if (suppressed) return <Tag>Suppressed</Tag>;
  return (
    <Tag tone={supported ? STATUS_TONES[status] : 'plain'}>
      {STATUSES[status]}
      {supported ? '' : ', unsupported'}
    </Tag>
  );
}

/** The gravest thing that came of its group's flags in earlier months. */
export function EarlierTag({ flag: { earlier } }: { flag: Flag }): ReactNode {
  const status = (['referred', 'cautioned', 'dismissed'] as const).find((one) => earlier[one] > 0);
  return status && <Tag tone={status === 'dismissed' ? 'plain' : STATUS_TONES[status]}>{STATUSES[status]} before</Tag>;
}

/** The server also knows who made a token, and says so if it refuses. */
export function useMayRefer(history: readonly Pick<Shape<'HistoryEntry'>, 'action' | 'by'>[]): boolean {
  const [me, escalator] = [useMe(), history.findLast(({ action }) => action === 'escalated')?.by];
  return me.is('supervisor') && (escalator?.as ?? escalator?.user)?.toLowerCase() !== me.name;
}

/** A detector that was never adopted has no flags. */
export function usePatterns(): Record<string, string> {
  const saved = hooks.useQuery('get', '/v1/detectors', { params: { query: { limit: 1000 } } }).data ?? [];
  const names = saved.filter(({ state }) => state !== 'draft').map(({ name }) => [name, name] as const);
  return { ...PATTERNS, ...Object.fromEntries(names) };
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
