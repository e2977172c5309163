export { ClassDayRunner, type ClassDaysJob } from './class-days.js';
export { importFiles, type ImportedFile, type ImportRequest } from './import-files.js';
export { replayPending } from './replay-pending.js';
export { summarizeReplay, type ReplaySummary } from './replay-summary.js';
