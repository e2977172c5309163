export type { PassiveBook } from './book/passive-book.js';
export { ChosenSource } from './chosen-source.js';
export { DayStarts, startIn, type DayStart } from './day-start.js';
export { ENDED_WITHIN } from './recorded/auctions.js';
export { RecordedSource } from './recorded/recorded-source.js';
export { SimulatedSource } from './simulated-source.js';
export { StoredSource } from './stored-source.js';
export { DaySummary, SUMMARIES_VERSION } from './summary/day-summary.js';
export { Tape, type TapeSource, type View } from './tape.js';
