import type { TableOptions } from '../options/reading-options.js';
import type { Sink } from '../sink.js';
import { Remarks } from '../table/remarks.js';
import { Defaults } from './defaults.js';
import { IdsSeen, References } from './references.js';
import { RowOrder } from './row-order.js';
import { SessionHours } from './session-hours.js';
import { NamesSeen, Spellings } from './spellings.js';

/** What the earlier files of one command held, for a later one to be set beside. It only ever leads to warnings. */
export class SeenSoFar {
  readonly ids = new IdsSeen();
  readonly names = new NamesSeen();
}

/** Has a file of any format checked for two names of one thing. */
export function watchNames(sink: Sink, seen: SeenSoFar): void {
  sink.stage = new Spellings(sink.stage, seen.names, new Remarks(sink.tally));
}

/** Has a file of rows checked for what no one row shows. FIX has its own ids, clocks and order. */
export function watchRows(sink: Sink, seen: SeenSoFar, { timeZone, equalTimes }: TableOptions): void {
  const { time, tally } = sink;
  watchNames(sink, seen);
  if (timeZone === undefined) sink.quoteWatchers.push((sink.stage = new SessionHours(sink.stage, time, tally)));
  sink.stage = new Defaults(sink.stage, tally);
  sink.stage = new References(sink.stage, seen.ids, new Remarks(tally));
  sink.quoteWatchers.push((sink.stage = new RowOrder(sink.stage, time, tally, equalTimes)));
}
