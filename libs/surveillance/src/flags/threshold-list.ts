import type { Actor } from '#base';
import type { Month } from '#market';
import type { Store, ThresholdChange } from '#store';
import { THRESHOLD_NAMES, THRESHOLDS, thresholdsFor, type ThresholdName } from '../method/thresholds.js';
import { FlagStore } from './flag-store.js';

export interface ThresholdList {
  /** To be sent as `seen` with a change. */
  readonly version: number;
  /** The present month, in exchange time. */
  readonly month: Month;
  readonly thresholds: readonly {
    name: string;
    /** In force for `month`. */
    value: number;
    /** Every value that some month has, each until the next begins. The first has no beginning. */
    periods: readonly { from: Month | null; value: number }[];
    initial: number;
    least: number;
    most: number;
    whole: boolean;
    means: string;
  }[];
  readonly history: readonly {
    at: string;
    by: Actor;
    thresholds: Record<string, number>;
    from: Month | null;
    reason: string;
  }[];
}

export async function listThresholds(store: Store): Promise<ThresholdList> {
  const [changes, time] = [await new FlagStore(store).thresholdChanges(), await store.journal.time()];
  const month = time.formatDate(new Date()).slice(0, 7);
  const values = thresholdsFor(changes, month);
  return {
    version: changes.length,
    month,
    thresholds: THRESHOLD_NAMES.map((name) => ({
      name,
      value: values[name],
      periods: periodsOf(changes, name),
      ...THRESHOLDS[name],
    })),
    history: changes.map(({ at, actor, thresholds, from, reason }) => ({
      at: time.formatDate(at),
      by: actor,
      thresholds,
      from,
      reason,
    })),
  };
}

function periodsOf(changes: readonly ThresholdChange[], name: ThresholdName): { from: Month | null; value: number }[] {
  const always = changes.filter(({ from }) => from === null);
  const starts = changes.flatMap(({ from }) => from ?? []).sort();
  return [
    { from: null, value: thresholdsFor(always, null)[name] },
    ...starts.map((from) => ({ from, value: thresholdsFor(changes, from)[name] })),
  ].filter(({ value }, at, all) => value !== all[at - 1]?.value);
}
