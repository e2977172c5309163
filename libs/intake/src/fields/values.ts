import { formatCount, memoize, printable, quoted, ValueError } from '#base';
import {
  ALL_CLASSES,
  MAX_QTY,
  parseClass,
  parsePrice,
  parseSeries,
  SIDES,
  type Cents,
  type Leg,
  type Series,
  type Side,
} from '#market';
import { MAX_NAME_LENGTH, MAX_RATIO, MAX_REASON_LENGTH, MAX_TIMER_MS } from '../limits.js';

/** Reads one value, as JSON or a CSV cell gives it, or throws a `ValueError`. */
export type Read<T> = (value: unknown) => T;

export function text(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new ValueError(`expected text, found ${quoted(value)}`);
}

const PLAIN_NAME = /^[!-~]+$/;

/** A firm, group, account or id. */
export function name(value: unknown): string {
  const given = Number.isSafeInteger(value) ? String(value) : text(value);
  if (given.length > MAX_NAME_LENGTH) throw new ValueError(`${quoted(given)} is over ${MAX_NAME_LENGTH} characters`);
  if (PLAIN_NAME.test(given)) return given;
  // The same name must not make two firms because two systems spell an accent or a space differently.
  const trimmed = given.trim().normalize('NFC').replaceAll('\u00A0', ' ');
  if (trimmed === '') throw new ValueError('is empty');
  if (trimmed.includes('\uFFFD'))
    throw new ValueError(`${quoted(given)} is not valid UTF-8; save the file as UTF-8, or give its --encoding`);
  if (printable(trimmed) !== trimmed) throw new ValueError(`${quoted(given)} holds a character that does not print`);
  return trimmed;
}

const PARTY_NAME = /^(quote:|contra:|floor$|legs$)/;

/** An id for a new order or response, which must not look like another party to a trade. */
export function newId(value: unknown): string {
  const id = name(value);
  if (PARTY_NAME.test(id)) throw new ValueError(`${quoted(id)} is reserved: events name other parties that way`);
  return id;
}

/** `20.0` is how data frames write a column with gaps. `20.000` could be twenty thousand, and is refused. */
export function wholeNumber(least: number, most: number): Read<number> {
  return (value) => {
    const number = typeof value === 'string' && /^-?\d+(\.0{1,2})?$/.test(value) ? Number(value) : value;
    if (typeof number !== 'number' || !Number.isInteger(number)) {
      throw new ValueError(`${quoted(value)} is not a whole number`);
    }
    if (number < least) throw new ValueError(`${quoted(value)} is below the least allowed, ${formatCount(least)}`);
    if (number > most) throw new ValueError(`${quoted(value)} is past the limit of ${formatCount(most)}`);
    return number === 0 ? 0 : number;
  };
}

export const quantity: Read<number> = wholeNumber(1, MAX_QTY);
export const size: Read<number> = wholeNumber(0, MAX_QTY);
export const sequence: Read<number> = wholeNumber(0, Number.MAX_SAFE_INTEGER);
export const duration: Read<number> = wholeNumber(0, MAX_TIMER_MS);

/** A complex order's price, which may be zero or negative. */
export function netPrice(value: unknown): Cents {
  if (typeof value === 'string' || typeof value === 'number') return parsePrice(value);
  throw new ValueError(`expected a price, found ${quoted(value)}`);
}

export function price(value: unknown): Cents {
  const cents = netPrice(value);
  if (cents <= 0) throw new ValueError(`${quoted(value)} is not above zero`);
  return cents;
}

/** Feeds write a missing bid or offer as 0. */
export function priceOrZero(value: unknown): Cents {
  const cents = netPrice(value);
  if (cents < 0) throw new ValueError(`${quoted(value)} is negative`);
  return cents;
}

export function oneOf<T extends string>(choices: readonly T[]): Read<T> {
  const find = (word: unknown): T | undefined => choices.find((choice) => choice === word);
  return (value) => {
    const choice = find(value) ?? find(typeof value === 'string' ? value.trim().toLowerCase() : null);
    if (choice === undefined) throw new ValueError(`${quoted(value)} is not one of ${choices.join(', ')}`);
    return choice;
  };
}

const trueOrFalse = oneOf(['true', 'false']);

export function flag(value: unknown): boolean {
  return typeof value === 'boolean' ? value : trueOrFalse(value) === 'true';
}

const NO_REASON = 'no reason given';

/** Why the exchange refused a request: its words, or `true` if it gave none. */
export function refusal(value: unknown): string | null {
  const words = typeof value === 'boolean' ? String(value) : text(value).trim();
  if (/^(false|f|no|n|0|)$/i.test(words)) return null;
  return /^(true|t|yes|y|1)$/i.test(words)
    ? NO_REASON
    : printable(words)
        .slice(0, MAX_REASON_LENGTH)
        .replace(/\p{Cs}$/u, '')
        .trim();
}

export const side: Read<Side> = oneOf(SIDES);

/** A JSON list, or text separated by spaces or commas. Order and repeats carry no meaning. */
export function setOf<T extends string>(read: Read<T>): Read<T[]> {
  return (value) => {
    const items: unknown[] = Array.isArray(value) ? value : words(text(value));
    return [...new Set(items.map(read))].sort();
  };
}

function words(list: string): string[] {
  return list.split(/[\s,]+/).filter((word) => word !== '');
}

export function series(value: unknown): Series {
  return parseSeries(text(value));
}

const knownClass = memoize(parseClass);

export function className(value: unknown): string {
  return knownClass(text(value));
}

export function classOrAll(value: unknown): string {
  return value === ALL_CLASSES ? ALL_CLASSES : className(value);
}

/** `[{series, side, ratio}]`, or `+1 SERIES -2 SERIES`. Whether they make a strategy is the engine's to say. */
export function legs(value: unknown): Leg[] {
  const read = Array.isArray(value) ? value.map(legFromObject) : legsFromText(text(value));
  if (read.length === 0) throw new ValueError('has no legs');
  return read;
}

const legRatio = wholeNumber(1, MAX_RATIO);

function legFromObject(value: unknown, index: number): Leg {
  try {
    if (typeof value !== 'object' || value === null) throw new ValueError('expected {series, side, ratio}');
    const { series: symbol, side: legSide, ratio, ...rest } = value as Record<string, unknown>;
    const [stray] = Object.keys(rest);
    if (stray !== undefined) throw new ValueError(`${quoted(stray)} is not series, side or ratio`);
    return { series: series(symbol).symbol, side: side(legSide), ratio: legRatio(ratio) };
  } catch (error) {
    throw error instanceof ValueError ? new ValueError(`leg ${index + 1}: ${error.message}`) : error;
  }
}

function legsFromText(list: string): Leg[] {
  const parts = list
    .replaceAll(',', ' ')
    .trim()
    .split(/\s(?=[+-])/);
  return parts.map((part, index) => {
    const [, sign, ratio, symbol] = /^([+-])(\d+)\s(.+)$/.exec(part.trim()) ?? [];
    if (sign === undefined) throw new ValueError(`${quoted(list)} is not like "+1 SERIES -2 SERIES"`);
    return legFromObject({ series: symbol, side: sign === '+' ? 'buy' : 'sell', ratio }, index);
  });
}
