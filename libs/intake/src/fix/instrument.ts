import { memoize, quoted, ValueError } from '#base';
import { addDays, parseDay, parseSeries, type Day, type Leg } from '#market';
import { parseRoot, parseStrike, symbolOf } from '../series-parts.js';
import type { Dialect } from './dialect.js';
import { TAG } from './dictionary.js';
import { TagError, type Fields } from './fields.js';

type InstrumentTags = Readonly<
  Record<'symbol' | 'id' | 'type' | 'cfi' | 'month' | 'date' | 'right' | 'strike', number>
>;

const OWN: InstrumentTags = {
  symbol: TAG.Symbol,
  id: TAG.SecurityID,
  type: TAG.SecurityType,
  cfi: TAG.CFICode,
  month: TAG.MaturityMonthYear,
  date: TAG.MaturityDate,
  right: TAG.PutOrCall,
  strike: TAG.StrikePrice,
};
const LEG: InstrumentTags = {
  symbol: TAG.LegSymbol,
  id: TAG.LegSecurityID,
  type: TAG.LegSecurityType,
  cfi: TAG.LegCFICode,
  month: TAG.LegMaturityMonthYear,
  date: TAG.LegMaturityDate,
  right: TAG.LegPutOrCall,
  strike: TAG.LegStrikePrice,
};

const OSI = /^[A-Z0-9.]{1,6} *\d{6}[CP]\d{8}$/i;
const FRIDAY = 5;
const knownDay = memoize(parseDay);

/** Whether a message says outright that it is about something else, such as a stock or a future. */
export function isOtherProduct(fields: Fields, tags: InstrumentTags = OWN): boolean {
  const [type, cfi] = [fields.get(tags.type), fields.get(tags.cfi)];
  if (type !== undefined) return type !== 'OPT' && type !== 'MLEG';
  return cfi !== undefined && !/^[OM]/.test(cfi);
}

/** Whether it says anything that only an option has. */
export function namesOption(fields: Fields, tags: InstrumentTags = OWN): boolean {
  if (isOtherProduct(fields, tags)) return false;
  const isOsi = [tags.symbol, tags.id].some((tag) => OSI.test(fields.get(tag) ?? ''));
  return (
    isOsi ||
    [tags.type, tags.cfi, tags.right].some((tag) => fields.get(tag) !== undefined) ||
    Number(fields.get(tags.strike)) > 0
  );
}

/** The series that a message, a quote entry or a leg names; `null` if it is no option. */
export function seriesIn(
  fields: Fields,
  dialect: Dialect,
  underlying?: string,
  tags: InstrumentTags = OWN,
): string | null {
  if (!namesOption(fields, tags)) return null;
  const series = symbolIn(fields, dialect, underlying, tags);
  dialect.roots.note(series, fields.get(TAG.UnderlyingSymbol) ?? underlying ?? fields.get(tags.symbol));
  return series;
}

/** Whether it names one series, and not all of a class. */
export function namesSeries(fields: Fields): boolean {
  return (
    fields.get(TAG.StrikePrice) !== undefined || [OWN.symbol, OWN.id].some((tag) => OSI.test(fields.get(tag) ?? ''))
  );
}

function symbolIn(fields: Fields, dialect: Dialect, underlying: string | undefined, tags: InstrumentTags): string {
  const whole = [tags.symbol, tags.id].find((tag) => OSI.test(fields.get(tag) ?? ''));
  if (whole !== undefined) return at(whole, () => parseSeries(fields.need(whole)).symbol);
  const root = at(tags.symbol, () => parseRoot(fields.get(tags.symbol) ?? underlying ?? fields.need(tags.symbol)));
  const strike = at(tags.strike, () => parseStrike(fields.need(tags.strike)));
  const dated = fields.get(tags.date) === undefined ? tags.month : tags.date;
  return at(dated, () => symbolOf(root, expiryIn(fields, dated, dialect), rightIn(fields, tags), strike));
}

/** For a message that need not spell out the whole series. */
export function classIn(fields: Fields, { roots }: Dialect): string {
  const tag = [TAG.Symbol, TAG.SecurityID, TAG.LegSymbol].find((one) => OSI.test(fields.get(one) ?? ''));
  if (tag !== undefined) return at(tag, () => roots.classOfSeries(fields.need(tag)));
  return at(TAG.Symbol, () =>
    roots.classOf(parseRoot(fields.get(TAG.LegSymbol)?.slice(0, 6).replace(/ .*/, '') ?? fields.need(TAG.Symbol))),
  );
}

/** `null` if any leg is no option. */
export function legsIn(fields: Fields, dialect: Dialect): Leg[] | null {
  const entries = fields.group(TAG.NoLegs);
  if (entries.length === 0) throw new TagError(TAG.NoLegs, 'is missing');
  const legs: Leg[] = [];
  for (const entry of entries) {
    const series = seriesIn(entry, dialect, fields.get(TAG.Symbol), LEG);
    if (series === null) return null;
    const contracts = entry.get(TAG.LegRatioQty) === undefined ? entry.count(TAG.LegQty) : undefined;
    const ratio =
      contracts === undefined ? entry.needCount(TAG.LegRatioQty) : contracts / fields.needCount(TAG.OrderQty);
    legs.push({ series, side: dialect.side(entry, TAG.LegSide), ratio });
  }
  return legs;
}

function rightIn(fields: Fields, tags: InstrumentTags): 'C' | 'P' {
  const byCfi = /^O([CP])/.exec(fields.get(tags.cfi) ?? '')?.[1];
  const code = byCfi === undefined ? fields.need(tags.right) : fields.get(tags.right);
  const right = code === undefined ? byCfi : { 0: 'P', 1: 'C', P: 'P', C: 'C' }[code];
  if (right !== 'C' && right !== 'P')
    throw new TagError(tags.right, `${quoted(code)} is neither a put (0) nor a call (1)`);
  if (byCfi !== undefined && byCfi !== right)
    throw new TagError(tags.right, `${quoted(code)} disagrees with the CFI code`);
  return right;
}

function expiryIn(fields: Fields, tag: number, { options }: Dialect): Day {
  const text = fields.need(tag);
  const [, year, month, own] = /^(\d{4})(\d\d)(\d\d)?$/.exec(text) ?? [];
  if (year === undefined || month === undefined) throw new TagError(tag, `${quoted(text)} is not a date like 20060318`);
  const day = own ?? (tag === TAG.MaturityMonthYear ? fields.get(TAG.MaturityDay) : undefined);
  if (day !== undefined) return knownDay(`${year}-${month}-${day.padStart(2, '0')}`);
  if (options.expiryDay === undefined) {
    throw new TagError(
      tag,
      `${quoted(text)} names a month and no day; give fix.expiryDay in a mapping: friday or saturday`,
    );
  }
  const fifteenth = parseDay(`${year}-${month}-15`);
  return addDays(
    fifteenth,
    ((FRIDAY + 7 - new Date(fifteenth).getUTCDay()) % 7) + (options.expiryDay === 'saturday' ? 1 : 0),
  );
}

function at<T>(tag: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ValueError && !(error instanceof TagError) ? new TagError(tag, error.message) : error;
  }
}
