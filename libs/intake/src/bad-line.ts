import { ValueError, type BadLine, type Day, type ExchangeTime } from '#market';
import type { ReadRow } from './formats/row.js';

const TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[.\d]*(Z|[+-]\d\d:?\d\d)?/;
const LASTING_JSON = /"type"\s*:\s*"(class|firm)"|"tif"\s*:\s*"gtc"/i;

/** What can still be told of a bad line: enough to know which reports it could have touched. */
export function badLineOf({ line, raw, values }: ReadRow, problems: BadLine['problems'], time: ExchangeTime): BadLine {
  const isCells = typeof raw !== 'string';
  const text = isCells
    ? raw.map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join()
    : raw;
  const lasting = isCells ? raw.some((cell) => /^(class|firm|gtc)$/i.test(cell.trim())) : LASTING_JSON.test(text);
  return { line, text, problems, day: dayOf(typeof values.ts === 'string' ? values.ts : text, time), lasting };
}

function dayOf(text: string, time: ExchangeTime): Day | null {
  try {
    return time.tradingDay(time.parse(TIME.exec(text)?.[0] ?? '')).day;
  } catch (error) {
    if (error instanceof ValueError) return null;
    throw error;
  }
}
