import { detached, memoize, quoted, ValueError } from '#base';
import { isCalendarDate, type Day } from './time.js';

export interface Series {
  /** The OSI symbol, unpadded. */
  readonly symbol: string;
  /** Its root, which is its class unless a message names another. */
  readonly class: string;
  readonly expiry: Day;
  readonly right: 'C' | 'P';
  /** In thousandths of a dollar, as the symbol has it. */
  readonly strike: number;
}

/** The class of messages that concern every class: `firm`, and the base settings. */
export const ALL_CLASSES = '*';

const ROOT = /^[A-Z0-9.]{1,6}$/;
const OSI = /^([A-Z0-9.]{1,6}) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/;

export const parseSeries: (text: string) => Series = memoize((text) => {
  const match = OSI.exec(detached(text.trim().toUpperCase()));
  if (!match) throw new ValueError(`${quoted(text)} is not an OSI symbol like XYZ060318C00050000`);
  const [, root = '', year = '', month = '', day = '', right, strike = ''] = match;
  if (!isCalendarDate(2000 + Number(year), Number(month), Number(day))) {
    throw new ValueError(`${quoted(text)} expires on a date that does not exist`);
  }
  const terms = { class: interned(root), expiry: `20${year}-${month}-${day}`, strike: Number(strike) };
  const series = { ...terms, right: right === 'C' ? 'C' : 'P' } as const;
  return { symbol: interned(seriesSymbol(series)), ...series };
});

/** V8 keeps one copy of each property name, and compares two of them by address. Every message is looked up by these. */
function interned(text: string): string {
  return Object.keys({ [text]: true })[0] as string;
}

export function seriesSymbol(terms: Omit<Series, 'symbol'>): string {
  const expiry = terms.expiry.slice(2).replaceAll('-', '');
  return [terms.class, expiry, terms.right, String(terms.strike).padStart(8, '0')].join('');
}

export function parseClass(text: string): string {
  const root = text.trim().toUpperCase();
  if (!ROOT.test(root)) throw new ValueError(`${quoted(text)} is not a class: a root of up to six letters or digits`);
  return root;
}
