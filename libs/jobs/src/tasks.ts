import { findAuction, tellStory, type Story } from '#explain';
import { checkFiles, type CheckRequest, type CheckResult } from '#intake';
import { firstDifferenceIn, followDay } from '#live';
import { ExchangeTime, type OnProgress } from '#market';
import { drill, renderWorkbook, type DrillTotals, type Figure, type PilotReport } from '#pilot-report';
import type { AuditRecord, LiveDayState, Verification } from '#record';
import { importFiles, type Imported, type ImportRequest } from '#replay';
import { renderEvidence, type FullFlag } from '#surveillance';

/** Work that would hold up a server's event loop, and that stays on this machine. Each takes and gives plain data. */
const TASKS = {
  import: (
    record,
    { zone, ...request }: Omit<ImportRequest, 'time'> & { zone: string },
    onProgress,
  ): Promise<Imported> => importFiles(record, { ...request, time: new ExchangeTime(zone) }, onProgress),
  check: (_, { zone, ...request }: Omit<CheckRequest, 'time'> & { zone: string }, onProgress): Promise<CheckResult> =>
    checkFiles({ ...request, time: new ExchangeTime(zone) }, onProgress),
  story: async (record, name: string): Promise<Story> => tellStory(record, await findAuction(record, name)),
  workbook: (_, report: PilotReport): Promise<Uint8Array> => renderWorkbook(report),
  evidence: (record, flag: FullFlag): Promise<Uint8Array> => renderEvidence(record, flag),
  drillTotals: (record, { report, figure }: { report: PilotReport; figure: Figure }): Promise<DrillTotals> =>
    drill(record, report, figure),
  verify: (record, head: string | null, onProgress): Promise<Verification> => record.verify(head, onProgress),
  redoLiveDay: (record, day: LiveDayState): Promise<number | null> => firstDifferenceIn(record, day),
  followLiveDay: (record, day: LiveDayState, onProgress): Promise<void> =>
    followDay(record, day, () => {
      onProgress({ stage: 'Following', messages: null, share: null });
    }),
} satisfies Record<string, (record: AuditRecord, input: never, onProgress: OnProgress) => Promise<unknown>>;

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export function runTask(record: AuditRecord, name: TaskName, input: unknown, onProgress: OnProgress): Promise<unknown> {
  return TASKS[name](record, input as never, onProgress);
}
