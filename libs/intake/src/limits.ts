/** In characters. A firm appointed in 10,000 classes needs under a tenth of it. */
export const MAX_LINE_LENGTH = 1_048_576;
export const MAX_NAME_LENGTH = 128;
/** Timers with no limit in their rule stop at an hour. */
export const MAX_TIMER_MS = 3_600_000;
export const MAX_RATIO = 1000;
export const MAX_PROBLEMS = 20;
/** A longer reason for a refusal is cut. */
export const MAX_REASON_LENGTH = 200;
export const MAX_COLUMNS = 1000;
/** How many rows that are not empty may stand above a header. */
export const MAX_TITLE_ROWS = 50;
export const MAX_MAPPING_LENGTH = 1_048_576;

export const MEBIBYTE = 2 ** 20;
/** A zip is read from its end, so a workbook is held whole, and so is the text that its cells share. */
export const MAX_WORKBOOK_BYTES = 128 * MEBIBYTE;
export const MAX_SHARED_TEXT_BYTES = 128 * MEBIBYTE;
export const MAX_UNPACKED_BYTES = 512 * MEBIBYTE;
export const MAX_WORKBOOK_PARTS = 10_000;
