import { withThreads, type Actor, type OnProgress } from '#base';
import type { Attaching, Download, MemberRequest, Period } from '#cases';
import type { Story } from '#explain';
import type { CheckRequest, CheckResult } from '#intake';
import { ExchangeTime, type Month } from '#market';
import type { CheckedPack } from '#packs';
import type { PrintsReport, PrintsRequest } from '#prints';
import type { TrialJob } from '#reconcile';
import {
  ClassDayRunner,
  importFiles,
  type ClassDaysJob,
  type Divergence,
  type Imported,
  type ImportRequest,
} from '#replay';
import type {
  Amendment,
  DocumentKind,
  DrillRow,
  DrillTotals,
  Figure,
  FilingRequest,
  FilingReview,
  HourlyCoverage,
  PeriodFormat,
  PilotReport,
  PrepareRequest,
  ReportPeriod,
  Signed,
  Signing,
  SignRequest,
  SubmissionRequest,
} from '#report';
import type {
  Archived,
  ArchivePreview,
  ArchiveRequest,
  CheckedArchive,
  MovedMonth,
  Retention,
  UnarchiveRequest,
} from '#retention';
import {
  checkPart,
  type CheckedPart,
  type LiveDayState,
  type Pin,
  type RevisionRef,
  type Store,
  type VerifyPart,
} from '#store';
import {
  backTest,
  flagsInAuction,
  profileGroup,
  renderEvidence,
  testDetector,
  type BackTest,
  type DetectorTest,
  type FullFlag,
  type Profile,
  type TestRequest,
} from '#surveillance';
import { checkStoredPack } from './check-stored-pack.js';
import { JobResults } from './job-results.js';

export interface TaskContext {
  readonly store: Store;
  readonly onProgress: OnProgress;
  /** Hands the caller some text, and resolves once it is ready for more. */
  readonly send: (text: string) => Promise<void>;
}

type InZone<Request> = Omit<Request, 'time'> & { readonly zone: string };
interface OfReport {
  readonly report: PilotReport;
  readonly figure: Figure;
}

const counting =
  (onProgress: OnProgress) =>
  (messages: number): void => {
    onProgress({ stage: 'Replaying', messages, share: null });
  };

/** Those that run the engine over stored days. They go side by side, so they always have a process each. */
export const ENGINE_TASKS = {
  classDays: ({ store, onProgress }, jobs: readonly ClassDaysJob[]): Promise<RevisionRef[][]> =>
    ClassDayRunner.of(store).run(jobs, counting(onProgress)),
  compareRevisions: ({ store, onProgress }, ids: readonly number[]): Promise<Divergence[]> =>
    ClassDayRunner.of(store).compare(ids, counting(onProgress)),
  checkRerun: ({ store, onProgress }, ids: readonly number[]): Promise<void> =>
    ClassDayRunner.of(store).checkRerun(ids, counting(onProgress)),
  trial: async ({ store, onProgress }, job: TrialJob): Promise<void> =>
    (await import('#reconcile')).runTrial(store, job, counting(onProgress)),
} satisfies Tasks;

/** All work whose time or memory grows with the data. Each takes and gives plain data, and loads only what it needs. */
const TASKS = {
  ...ENGINE_TASKS,
  import: (
    { store, onProgress, send },
    { zone, ...request }: InZone<Omit<ImportRequest, 'show'>>,
  ): Promise<Imported> => {
    const whole = {
      ...request,
      time: new ExchangeTime(zone),
      show: (preview: object): Promise<void> => send(JSON.stringify(preview)),
    };
    return withThreads((spreadFor) => importFiles(store, whole, onProgress, spreadFor));
  },
  check: async ({ onProgress }, { zone, ...request }: InZone<CheckRequest>): Promise<CheckResult> =>
    (await import('#intake')).checkFiles({ ...request, time: new ExchangeTime(zone) }, onProgress),
  prints: async ({ onProgress }, request: PrintsRequest): Promise<PrintsReport> =>
    (await import('#prints')).readPrints(request, onProgress),
  printsWorkbook: async (_, report: PrintsReport): Promise<Uint8Array> =>
    (await import('#prints')).printsWorkbook(report),
  story: async ({ store }, { name, flag, ...pin }: Pin & { name: string; flag?: string }): Promise<Story> =>
    (await import('#explain')).explainAuction(store, name, pin, (auction) => flagsInAuction(store, auction, flag)),

  leaveReport: async ({ store }, month: Month): Promise<string> =>
    new JobResults(store).leave(await (await import('#report')).reportAsOf(store, month)),
  report: async ({ store }, month: Month): Promise<PilotReport> =>
    (await import('#report')).readPilotReport(store, month),
  trialReport: async ({ store }, { real, trial }: { real: PilotReport; trial: string }): Promise<PilotReport> =>
    (await import('#report')).trialReport(store, real, trial),
  draftDocument: async ({ store }, { draft, kind }: { draft: PilotReport; kind: DocumentKind }): Promise<Uint8Array> =>
    (await import('#report')).draftDocument(store, draft, kind),
  signedDocument: async ({ store }, { signing, kind }: { signing: Signing; kind: DocumentKind }): Promise<Uint8Array> =>
    (await import('#report')).signedDocument(store, signing, kind),
  filingReview: async ({ store }, month: Month): Promise<FilingReview> =>
    (await import('#report')).readReview(store, month),
  prepare: async ({ store }, request: PrepareRequest): Promise<number> =>
    (await import('#report')).prepareReport(store, request),
  approve: async ({ store }, request: Required<FilingRequest>): Promise<Signed> =>
    (await import('#report')).approveReport(store, request),
  submission: async ({ store }, request: SubmissionRequest): Promise<number> =>
    (await import('#report')).recordSubmission(store, request),
  sign: async ({ store }, request: SignRequest): Promise<Signed> =>
    (await import('#report')).signReport(store, request),
  amendment: async ({ store }, { month, signed }: { month: Month; signed?: number }): Promise<Amendment> =>
    (await import('#report')).findAmendment(store, month, signed),
  coverage: async ({ store }, { month, root }: { month: Month; root: string | null }): Promise<HourlyCoverage> =>
    (await import('#report')).readCoverage(store, month, root),
  publishedReport: async (
    { store },
    { month, publication }: { month: Month; publication: number },
  ): Promise<PilotReport> => (await import('#report')).publishedReport(store, month, publication),
  drillTotals: async ({ store }, { report, figure }: OfReport): Promise<DrillTotals> =>
    (await import('#report')).drill(store, report, figure),
  drillRows: async (
    { store },
    { report, figure, from, count }: OfReport & Record<'from' | 'count', number>,
  ): Promise<DrillRow[]> => (await import('#report')).someRowsBehind(store, report, figure, from, count),
  drillCsv: async ({ store, send }, { report, figure }: OfReport): Promise<void> => {
    for await (const text of (await import('#report')).csvBehind(store, report, figure)) await send(text);
  },
  period: async (
    { store },
    { period, format }: { period: ReportPeriod; format: PeriodFormat },
  ): Promise<Uint8Array> => {
    const { readPeriodReport, renderPeriod } = await import('#report');
    return renderPeriod(await readPeriodReport(store, period), format);
  },
  findings: async ({ store }, month: Month): Promise<Uint8Array> =>
    (await import('#reconcile')).renderFindings(store, month),

  detect: async ({ store }, month: Month): Promise<void> => (await import('#cases')).detectForCases(store, month),
  backTest: ({ store }, proposal: Parameters<typeof backTest>[1]): Promise<BackTest> => backTest(store, proposal),
  testDetector: ({ store, onProgress }, request: TestRequest): Promise<DetectorTest> =>
    testDetector(store, request, onProgress),
  profile: ({ store }, { group, month }: { group: string; month: Month }): Promise<Profile> =>
    profileGroup(store, group, month),
  evidence: ({ store }, flag: FullFlag): Promise<Uint8Array> => renderEvidence(store, flag),

  attach: async ({ store }, request: Attaching): Promise<void> => (await import('#cases')).attachFiles(store, request),
  casePack: async ({ store }, { name, actor }: { name: string; actor: Actor }): Promise<number> =>
    (await import('#cases')).makePack(store, name, actor),
  memberRequest: async ({ store }, request: MemberRequest): Promise<number> =>
    (await import('#cases')).makeRequest(store, request),
  caseFile: async ({ store }, { name, version }: { name: string; version: number }): Promise<Download> =>
    (await import('#cases')).readCaseFile(store, name, version),
  checkPack: ({ store }, { path, name }: { path: string; name: string }): Promise<CheckedPack> =>
    checkStoredPack(store, path, name),
  teamWorkbook: async ({ store }, period: Period): Promise<Uint8Array> =>
    (await import('#cases')).renderTeamFigures(store, period),

  retention: async ({ store }): Promise<Retention> => (await import('#retention')).readRetention(store),
  archivePreview: async ({ store }, month: Month): Promise<ArchivePreview> =>
    (await import('#retention')).previewArchive(store, month),
  archive: async ({ store, onProgress }, request: ArchiveRequest): Promise<Archived> =>
    (await import('#retention')).archiveMonth(store, request, onProgress),
  unarchive: async ({ store, onProgress }, request: UnarchiveRequest): Promise<MovedMonth> =>
    (await import('#retention')).unarchiveMonth(store, request, onProgress),
  checkArchive: async ({ store, onProgress }, path: string): Promise<CheckedArchive> =>
    (await import('#retention')).checkArchive(store, path, onProgress),

  verifyPart: ({ store, onProgress }, part: VerifyPart): Promise<CheckedPart> =>
    checkPart(store.dataSource, part, () => {
      onProgress({ stage: 'Verifying', messages: 0, share: null });
    }),
  redoLiveDay: async ({ store }, day: LiveDayState): Promise<number | null> =>
    (await import('#live')).firstDifferenceIn(store, day),
  followLiveDay: async ({ store, onProgress }, day: LiveDayState): Promise<void> =>
    (await import('#live')).followDay(store, day, () => {
      onProgress({ stage: 'Following', messages: null, share: null });
    }),
} satisfies Tasks;

type Tasks = Record<string, (context: TaskContext, input: never) => Promise<unknown>>;

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export function runTask(context: TaskContext, name: TaskName, input: unknown): Promise<unknown> {
  return TASKS[name](context, input as never);
}
