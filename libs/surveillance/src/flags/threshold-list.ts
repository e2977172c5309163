import type { Actor, Month } from '#market';
import type { AuditRecord } from '#record';
import { THRESHOLD_NAMES, THRESHOLDS, thresholdsFor } from '../method/thresholds.js';

export interface ThresholdList {
  /** For the latest months. */
  readonly thresholds: readonly {
    name: string;
    value: number;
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

export async function listThresholds(record: AuditRecord): Promise<ThresholdList> {
  const [changes, time] = [await record.flags.thresholdChanges(), await record.journal.time()];
  const values = thresholdsFor(changes, null);
  return {
    thresholds: THRESHOLD_NAMES.map((name) => ({ name, value: values[name], ...THRESHOLDS[name] })),
    history: changes.map(({ at, actor, thresholds, from, reason }) => ({
      at: time.formatDate(at),
      by: actor,
      thresholds,
      from,
      reason,
    })),
  };
}
