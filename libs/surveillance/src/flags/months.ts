import type { Month } from '#market';
import { countOf, type AuditRecord } from '#record';
import { monthsDue } from './detection.js';

/** The months asked for: one that has data, or else all. */
export async function monthsToRead(record: AuditRecord, month: Month | undefined): Promise<Month[]> {
  if (month === undefined) return record.months.withData();
  // A month that a withdrawal has emptied still has the history of its flags.
  if ((await record.flags.find({ month })).length === 0) await record.months.require(month);
  return [month];
}

/** What must be said beside the flags, so that silence does not pass for a clean month. */
export async function noticesFor(record: AuditRecord, months: readonly Month[]): Promise<string[]> {
  const detections = await record.flags.lastDetections();
  const due = new Set((await monthsDue(record)).map(({ month }) => month));
  const { pending } = await record.journal.changes();
  return [
    ...(countOf(pending) > 0 ? ['A replay has not finished, and the flags leave it out. gavel status says more.'] : []),
    ...months.flatMap((month) =>
      [
        ...(due.has(month) ? ['the detectors have yet to run on the latest data.'] : []),
        ...(detections.get(month)?.notices ?? []),
      ].map((notice) => `${month}: ${notice}`),
    ),
  ];
}
