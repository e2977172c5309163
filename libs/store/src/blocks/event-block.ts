import { ROWS_IN_BLOCK } from '../ledger/block-chain.js';
import { CopyBytes, hasEscape, LINE_END, TAB } from '../rows/copy-bytes.js';

/*
 * Format 1 of a block's packed events. Every later Gavel must read it, and so must the view `unpacked_events`. It is
 * their rows as COPY prints them, from the position on, one to a line.
 */

const STAY_ROWS = ['trade', 'bust', 'rejected'];

/** The view to read events of a type from. `event_rows` spares the unpacking of blocks. */
export function eventsOfType(type: string | null | undefined): 'event_rows' | 'all_events' {
  return STAY_ROWS.includes(type ?? '') ? 'event_rows' : 'all_events';
}

/** The `block` in `all_events` of the event at a position. Asking for it as well spares reading the rest of the tape. */
export function blockOf(position: string | number): string {
  return `(${position} - 1) / ${ROWS_IN_BLOCK}`;
}

/** Among a line's cells. */
const TYPE = 4;
const STAYING_TYPES = STAY_ROWS.map((type) => Buffer.from(`${type}\t`));

/** A row with an escape in it stays a row too, since the view would misread it. */
function isPackable(bytes: Buffer, from: number, to: number): boolean {
  let at = from;
  for (let cell = 0; cell < TYPE && at < to; at++) if (bytes[at] === TAB) cell++;
  return !startsWithAny(bytes, at, STAYING_TYPES) && !hasEscape(bytes, from, to);
}

function startsWithAny(bytes: Buffer, from: number, starts: readonly Buffer[]): boolean {
  for (const start of starts) {
    let at = 0;
    while (at < start.length && bytes[from + at] === start[at]) at++;
    if (at === start.length) return true;
  }
  return false;
}

/** A block of events as it is stored. */
export interface PackedEvents {
  /** Those that stay rows. */
  readonly rows: Uint8Array;
  readonly rowCount: number;
  readonly lines: Uint8Array;
}

/** `bytes` are rows of one revision, with their line ends. */
export function packEvents(bytes: Buffer): PackedEvents {
  const position = bytes.indexOf(TAB, bytes.indexOf(TAB) + 1) + 1;
  const [rows, lines] = [new CopyBytes(bytes.length), new CopyBytes(bytes.length)];
  let rowCount = 0;
  for (let from = 0; from < bytes.length;) {
    const end = bytes.indexOf(LINE_END, from);
    if (isPackable(bytes, from + position, end)) lines.copyPart(bytes, from + position, end + 1);
    else {
      rows.copyPart(bytes, from, end + 1);
      rowCount += 1;
    }
    from = end + 1;
  }
  return { rows: rows.take(), rowCount, lines: lines.take().subarray(0, -1) };
}

/** `null` if the lines are not those of a block that starts there. */
export function unpackEvents(revisionId: number, day: string, firstPosition: number, text: string): string[] | null {
  const [lines, bytes] = [text === '' ? [] : text.split('\n'), Buffer.from(`${text}\n`)];
  let end = -1;
  const fits = (line: string): boolean =>
    isPackable(bytes, end + 1, (end = bytes.indexOf(LINE_END, end + 1))) &&
    Math.floor((parseInt(line) - 1) / ROWS_IN_BLOCK) * ROWS_IN_BLOCK + 1 === firstPosition;
  return lines.every(fits) ? lines.map((line) => `${revisionId}\t${day}\t${line}`) : null;
}
