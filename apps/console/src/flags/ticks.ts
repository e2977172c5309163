import { useState } from 'react';
import { readDraft, TICKED_FLAGS, writeDraft } from '../parts/drafts';
import { patternName } from '../words';
import type { Flag } from './labels';

export type Tick = Pick<Flag, 'id' | 'version' | 'pattern' | 'group' | 'month'>;

/** The flags that are ticked in the queue. They outlast pages, filters, a visit to a flag, and a reload. */
export function useTicks(): [readonly Tick[], (flags: readonly Tick[]) => void] {
  const [ticks, setTicks] = useState(() => JSON.parse(String(readDraft(TICKED_FLAGS)?.values.ticks ?? '[]')) as Tick[]);
  const set = (flags: readonly Tick[]): void => {
    const next = flags.map(({ id, version, pattern, group, month }) => ({ id, version, pattern, group, month }));
    writeDraft(TICKED_FLAGS, { values: { ticks: JSON.stringify(next) }, hasText: next.length > 0 });
    setTicks(next);
  };
  return [ticks, set];
}

export function describeTicks(flags: readonly Tick[]): string {
  return flags.map(({ pattern, group, month }) => `${patternName(pattern)} by ${group}, ${month}`).join('; ');
}
