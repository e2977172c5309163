/** In characters. A firm appointed in 10,000 classes needs under a tenth of it. */
export const MAX_LINE_LENGTH = 1_048_576;
export const MAX_NAME_LENGTH = 128;
/** Timers with no limit in their rule stop at an hour. */
export const MAX_TIMER_MS = 3_600_000;
export const MAX_RATIO = 1000;
export const MAX_PROBLEMS = 20;
