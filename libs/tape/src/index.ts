export { DayStarts, startIn, type DayStart } from './day-start.js';
export { DaySummary } from './day-summary.js';
