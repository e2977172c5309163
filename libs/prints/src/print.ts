import { formatCount, memoize, printable, quoted, ValueError } from '#base';
import { inColumn, StopError, type Cell, type PlainCell } from '#intake';
import { addDays, MAX_QTY } from '#market';
import {
  CANCEL,
  conditionLettered,
  conditionNumbered,
  conditionOfTradeType,
  exchangeNumbered,
  type CodeTable,
} from './codes.js';
import type { Columns, Field, Layout } from './layouts.js';

/** Vendors give prices to four decimals, so they are held in these parts of a dollar. */
export const UNITS_IN_DOLLAR = 10_000;
const HIGHEST_PRICE = 1_000_000;
const LONGEST_NAME = 40;

export const NO_EXCHANGE = 'Not given';

/** One row of a vendor's file. Text that it does not have is empty. */
export interface Print {
  readonly day: string;
  readonly time: string;
  readonly series: string;
  readonly exchange: string;
  readonly price: number;
  readonly size: number;
  readonly bid: number | null;
  readonly ask: number | null;
  readonly condition: string;
  readonly sequence: string;
  readonly side: string;
  /** Its own row says that it was cancelled, so it takes back no other. */
  readonly isCancelled: boolean;
}

/** Reads the rows under one header. */
export function printReader(
  header: readonly string[],
  columns: Columns,
  layout: Layout,
  plain: PlainCell,
): (cells: readonly Cell[]) => Print {
  const column = <T>(field: Field, read: (cell: Cell) => T, otherwise?: T): ((cells: readonly Cell[]) => T) => {
    const at = columns[field] ?? -1;
    const given = (cell: Cell = ''): T => {
      const value = typeof cell === 'number' ? cell : cell.trim();
      if (value !== '') return read(value);
      if (otherwise === undefined) throw new ValueError('is missing');
      return otherwise;
    };
    return (cells) => inColumn(header[at] ?? field, () => given(cells[at]));
  };
  const money = (cell: Cell): number => unitsOf(plain('price', cell));
  const quote = (cell: Cell): number | null => {
    if (/^(N\/A|NULL|NaN)\b/i.test(String(cell))) return null;
    // Barchart writes "12.30 x 119", which a spreadsheet leaves as it is.
    const [, price] = /^([\d.,]+)\s*x\s/.exec(String(cell)) ?? [];
    return price === undefined ? money(cell) : unitsOf(price.replace(/,(?=\d{3}\.)/g, ''));
  };
  // A file that says when its prints were must say it of each, so that a row of totals is not taken for one.
  const unlessAbsent = (field: Field): string | undefined => (field in columns ? undefined : '');
  const date =
    (kind: 'date' | 'expiry') =>
    (cell: Cell): string =>
      plain(kind, String(cell).replace(/(?<=^\d{4}-\d\d-\d\d)[T ].*$/, ''));
  const read = {
    price: column('price', money),
    size: column('size', (cell) => wholeNumber(plain('qty', cell), 1)),
    bid: column('bid', quote, null),
    ask: column('ask', quote, null),
    condition: column(
      'condition',
      remembered((text) => conditionIn(text, layout)),
      'REGULAR',
    ),
    exchange: column(
      'exchange',
      remembered((text) => exchangeIn(text, layout.codes)),
      layout.hasRowForEachSide ? 'Cboe' : NO_EXCHANGE,
    ),
    root: column('root', remembered(nameIn), ''),
    expiry: column('expiry', remembered(date('expiry')), unlessAbsent('expiry')),
    strike: column('strike', (cell) => plain('price', cell), ''),
    right: column('right', (cell) => String(cell).charAt(0).toUpperCase(), ''),
    stamp: column('stamp', (cell) => plain('ts', cell), unlessAbsent('stamp')),
    time: column('time', String, unlessAbsent('time')),
    date: column('date', remembered(date('date')), ''),
    daysToExpiry: column<number | null>('daysToExpiry', (cell) => wholeNumber(plain('qty', cell), 0, 20_000), null),
    sequence: column('sequence', String, layout.hasRowForEachSide ? undefined : ''),
    cancelled: column('cancelled', (cell) => Number(cell) !== 0, false),
    side: layout.hasRowForEachSide ? column('side', (cell) => String(cell).charAt(0).toUpperCase()) : (): string => '',
  };
  return (cells) => {
    // These come first, since they show the decimal mark that a strike of 500.000 leaves in doubt.
    const [price, bid, ask] = [read.price(cells), read.bid(cells), read.ask(cells)];
    const [stamp, expiry, left, condition] = [
      read.stamp(cells),
      read.expiry(cells),
      read.daysToExpiry(cells),
      read.condition(cells),
    ];
    // Barchart's rows have no date, and its files are named for the day of the download.
    const derived = expiry !== '' && left !== null ? addDays(expiry, -left) : '';
    return {
      day: read.date(cells) || stamp.slice(0, 10) || derived,
      time: stamp === '' ? read.time(cells).padStart(12, '0') : stamp.slice(11).replace(/\.0*$|(?<=\.\d*[1-9])0+$/, ''),
      series: `${read.root(cells)} ${expiry} ${read.right(cells)} ${Number(read.strike(cells))}`,
      exchange: read.exchange(cells),
      price,
      size: read.size(cells),
      bid,
      ask,
      condition,
      sequence: read.sequence(cells),
      side: read.side(cells),
      isCancelled: read.cancelled(cells) || (condition === CANCEL && 'cancelled' in columns),
    };
  };
}

function remembered(read: (text: string) => string): (cell: Cell) => string {
  const known = memoize(read);
  return (cell) => known(String(cell));
}

function unitsOf(text: string): number {
  const exact = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) * UNITS_IN_DOLLAR : NaN;
  if (!(exact <= HIGHEST_PRICE * UNITS_IN_DOLLAR))
    throw new ValueError(`${quoted(text)} is not a price from 0 to ${formatCount(HIGHEST_PRICE)}`);
  if (Math.abs(exact - Math.round(exact)) > 1e-3) throw new ValueError(`${quoted(text)} has more than four decimals`);
  return Math.round(exact);
}

function wholeNumber(text: string, least: number, most: number = MAX_QTY): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= least && number <= most) return number;
  throw new ValueError(`${quoted(text)} is not a whole number from ${least} to ${formatCount(most)}`);
}

function nameIn(text: string): string {
  if (text.length <= LONGEST_NAME && printable(text) === text) return text;
  throw new ValueError(`${quoted(text)} is over ${LONGEST_NAME} characters, or has one that does not print`);
}

/** A data frame writes a column of codes that has gaps as `125.0`. */
const CODE = /^\d{1,6}(\.0+)?$/;

function conditionIn(text: string, { codes, hasRowForEachSide }: Layout): string {
  if (!CODE.test(text)) return (hasRowForEachSide ? conditionOfTradeType : conditionLettered)(nameIn(text));
  if (codes !== null) return conditionNumbered(Number(text), codes);
  throw new StopError(
    null,
    null,
    'its conditions are numbers, which vendors give different meanings; say whose they are with --codes thetadata or --codes datashop',
  );
}

function exchangeIn(text: string, codes: CodeTable | null): string {
  return CODE.test(text) ? exchangeNumbered(Number(text), codes) : nameIn(text);
}
