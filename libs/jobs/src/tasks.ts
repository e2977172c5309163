import type { OnProgress } from '#base';
import { findAuction, tellStory, type Story } from '#explain';
import { checkFiles, type CheckRequest, type CheckResult } from '#intake';
import { firstDifferenceIn, followDay } from '#live';
import { ExchangeTime, type Month } from '#market';
import { printsWorkbook, readPrints, type PrintsReport, type PrintsRequest } from '#prints';
import { renderFindings } from '#reconcile';
import { importFiles, type Imported, type ImportRequest } from '#replay';
import { drill, renderWorkbook, type DrillTotals, type Figure, type PilotReport } from '#report';
import type { LiveDayState, Store, Verification } from '#store';
import { renderEvidence, type FullFlag } from '#surveillance';

/** Work that would hold up a server's event loop, and that stays on this machine. Each takes and gives plain data. */
const TASKS = {
  import: (
    store,
    { zone, ...request }: Omit<ImportRequest, 'time'> & { zone: string },
    onProgress,
  ): Promise<Imported> => importFiles(store, { ...request, time: new ExchangeTime(zone) }, onProgress),
  check: (_, { zone, ...request }: Omit<CheckRequest, 'time'> & { zone: string }, onProgress): Promise<CheckResult> =>
    checkFiles({ ...request, time: new ExchangeTime(zone) }, onProgress),
  prints: (_, request: PrintsRequest, onProgress): Promise<PrintsReport> => readPrints(request, onProgress),
  printsWorkbook: (_, report: PrintsReport): Promise<Uint8Array> => printsWorkbook(report),
  story: async (store, name: string): Promise<Story> => tellStory(store, await findAuction(store, name)),
  workbook: (_, report: PilotReport): Promise<Uint8Array> => renderWorkbook(report),
  evidence: (store, flag: FullFlag): Promise<Uint8Array> => renderEvidence(store, flag),
  findings: (store, month: Month): Promise<Uint8Array> => renderFindings(store, month),
  drillTotals: (store, { report, figure }: { report: PilotReport; figure: Figure }): Promise<DrillTotals> =>
    drill(store, report, figure),
  verify: (store, head: string | null, onProgress): Promise<Verification> => store.verify(head, onProgress),
  redoLiveDay: (store, day: LiveDayState): Promise<number | null> => firstDifferenceIn(store, day),
  followLiveDay: (store, day: LiveDayState, onProgress): Promise<void> =>
    followDay(store, day, () => {
      onProgress({ stage: 'Following', messages: null, share: null });
    }),
} satisfies Record<string, (store: Store, input: never, onProgress: OnProgress) => Promise<unknown>>;

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export function runTask(store: Store, name: TaskName, input: unknown, onProgress: OnProgress): Promise<unknown> {
  return TASKS[name](store, input as never, onProgress);
}
