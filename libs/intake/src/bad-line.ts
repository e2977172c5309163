import { ValueError } from '#base';
import type { BadLine, Day, ExchangeTime } from '#market';
import type { Clock } from './clock.js';
import type { ReadRow } from './formats/row.js';

const TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[.\d]*(Z|[+-]\d\d:?\d\d)?/;
const LASTING_TEXT = /"type"\s*:\s*"(class|firm)"|"tif"\s*:\s*"gtc"|\D59=[16](?!\d)/i;
const LASTING_CELL = /^(class|firm|gtc)$/i;

/** What can still be told of a bad line: enough to know which reports it could have touched. */
export function badLineOf(row: ReadRow, problems: BadLine['problems'], time: ExchangeTime, clock: Clock): BadLine {
  const { line, raw, values } = row;
  const cells = typeof raw === 'string' ? [] : Array.from(raw, (cell: unknown) => textOf(cell));
  const text = typeof raw === 'string' ? raw : cells.map(asCsv).join();
  const lasting =
    LASTING_TEXT.test(text) ||
    [...cells, values.type, values.tif].some((cell) => LASTING_CELL.test(textOf(cell).trim()));
  return { line, text, problems, day: dayOf(row, text, time, clock), lasting };
}

function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

function asCsv(cell: string): string {
  return /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

function dayOf({ ts, values }: ReadRow, text: string, time: ExchangeTime, clock: Clock): Day | null {
  try {
    return time.tradingDay(ts ?? clock.parse(TIME.exec(typeof values.ts === 'string' ? values.ts : text)?.[0] ?? ''))
      .day;
  } catch (error) {
    if (error instanceof ValueError) return null;
    throw error;
  }
}
