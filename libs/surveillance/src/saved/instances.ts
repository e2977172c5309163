import { compareText, formatCount, groupBy, printable, quoted, ValueError } from '#base';
import { auctionRef, monthOf, parseRef, type ExchangeTime, type Month } from '#market';
import { digestOf } from '#store';
import type { Instance } from '../flags/evidence.js';
import { LONGEST_TEXT } from './columns.js';
import { QueryError } from './query-error.js';
import type { MonthRow } from './sandbox.js';

const AMOUNT = /^-?\d{1,12}\.\d\d$/;

/** Each group's instances, in time order. Rows that are alike in every column are one. */
export function instancesByGroup(rows: readonly MonthRow[], month: Month, time: ExchangeTime): Map<string, Instance[]> {
  const distinct = [...new Map(rows.map((row) => [JSON.stringify(row), row]))]
    .sort(([a, one], [b, other]) => compareText(one.at ?? '', other.at ?? '') || compareText(a, b))
    .map(([, row]) => row);
  const twins = new Map<string, number>();
  const keyOf = (row: MonthRow): string => {
    // Of who, when and where alone: other words in a later version, or the same data in another file, make nothing new.
    const conduct = JSON.stringify([row.firm, row.at, row.class, row.series, row.auction]);
    twins.set(conduct, (twins.get(conduct) ?? 0) + 1);
    return digestOf([conduct, twins.get(conduct)]).slice(0, 16);
  };
  const checked = (row: MonthRow): Instance => {
    try {
      return { key: keyOf(row), ...instanceOf(row, month, time) };
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      throw new QueryError(`In the row for firm ${quoted(row.firm)} at ${quoted(row.at)}, ${error.message}.`);
    }
  };
  return new Map([...groupBy(distinct, ({ group }) => group)].map(([group, its]) => [group, its.map(checked)]));
}

function instanceOf(row: MonthRow, month: Month, time: ExchangeTime): Omit<Instance, 'key'> {
  const [firm, at, root, what] = [needed(row, 'firm'), needed(row, 'at'), needed(row, 'class'), needed(row, 'what')];
  const day = at.slice(0, 10);
  if (monthOf(day) !== month) throw new ValueError(`at is not in ${month}`);
  if (!row.isClassKnown) throw new ValueError(`class ${quoted(root)} has no data on ${day}`);
  const auction = text(row, 'auction');
  if (auction !== null && !row.isAuctionKnown)
    throw new ValueError(`there is no auction ${quoted(auction)} in ${root} on ${day}`);
  const messages = text(row, 'message')?.split(/[ ,]+/) ?? [];
  for (const message of messages) parseRef(message);
  const [harm, premium] = [amount(row, 'harm'), amount(row, 'premium')];
  return {
    ts: time.format(time.parse(at, 'first')),
    day,
    class: root,
    instrument: text(row, 'series') ?? '',
    firm,
    auction: auction === null ? null : auctionRef({ class: root, day, auction }),
    what,
    elapsedMs: null,
    harm: harm ?? '0.00',
    ...(harm === null && { unmeasured: true }),
    ...(premium !== null && { premium }),
    messages,
  };
}

type TextColumn = 'firm' | 'at' | 'class' | 'what' | 'series' | 'auction' | 'message';

function text(row: MonthRow, column: TextColumn): string | null {
  const value = row[column] ?? '';
  if (Array.from(value).length > LONGEST_TEXT)
    throw new ValueError(`${column} has more than ${formatCount(LONGEST_TEXT)} characters`);
  if (printable(value) !== value) throw new ValueError(`${column} holds a character that does not print`);
  return value.trim() === '' ? null : value.trim();
}

function needed(row: MonthRow, column: TextColumn): string {
  const value = text(row, column);
  if (value !== null) return value;
  throw new ValueError(`${column} is empty${column === 'what' ? ', as || makes it if one of its parts is NULL' : ''}`);
}

function amount(row: MonthRow, column: 'harm' | 'premium'): string | null {
  const value = row[column];
  if (value === null || AMOUNT.test(value)) return value;
  throw new ValueError(`${column} is ${quoted(value)}, which is no amount of dollars`);
}
