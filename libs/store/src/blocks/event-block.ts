import { ROWS_IN_BLOCK } from '../ledger/block-chain.js';

/*
 * Format 1 of a block's packed events. Every later Gavel must read it, and so must the view `unpacked_events`. It is
 * their rows as COPY prints them, from the position on, one to a line.
 */

const STAY_ROWS = ['trade', 'complex_trade', 'bust', 'rejected'];

/** The view to read events of a type from. `event_rows` spares the unpacking of blocks. */
export function eventsOfType(type: string | null | undefined): 'event_rows' | 'all_events' {
  return STAY_ROWS.includes(type ?? '') ? 'event_rows' : 'all_events';
}

/** The `block` in `all_events` of the event at a position. Asking for it as well spares reading the rest of the tape. */
export function blockOf(position: string | number): string {
  return `(${position} - 1) / ${ROWS_IN_BLOCK}`;
}

const CELL = String.raw`(?:[^\t\\]*|\\N)`;
/** A row with an escape in it stays a row too, as does one with a field of a trade's. The view would misread them. */
const PACKABLE = new RegExp(
  String.raw`^(?:${CELL}\t){4}(?!(?:${STAY_ROWS.join('|')})\t)(?:${CELL}\t){10}(?:\\N\t){10}${CELL}$`,
);

/** A block of events as it is stored. */
export interface PackedEvents {
  /** Those that stay rows. */
  readonly rows: string;
  readonly rowCount: number;
  readonly lines: string;
}

/** `rows` are of one revision, and come without their line ends. */
export function packEvents(rows: readonly string[]): PackedEvents {
  const [first = ''] = rows;
  const position = first.indexOf('\t', first.indexOf('\t') + 1) + 1;
  const [staying, lines]: [string[], string[]] = [[], []];
  for (const row of rows) {
    const line = row.slice(position);
    if (PACKABLE.test(line)) lines.push(line);
    else staying.push(row, '\n');
  }
  return { rows: staying.join(''), rowCount: staying.length / 2, lines: lines.join('\n') };
}

/** `null` if the lines are not those of a block that starts there. */
export function unpackEvents(revisionId: number, day: string, firstPosition: number, text: string): string[] | null {
  const lines = text === '' ? [] : text.split('\n');
  const fits = (line: string): boolean =>
    PACKABLE.test(line) && Math.floor((parseInt(line) - 1) / ROWS_IN_BLOCK) * ROWS_IN_BLOCK + 1 === firstPosition;
  return lines.every(fits) ? lines.map((line) => `${revisionId}\t${day}\t${line}`) : null;
}
