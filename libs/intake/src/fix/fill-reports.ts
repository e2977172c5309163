import { sideOfCross } from './crosses.js';
import { TAG } from './dictionary.js';
import { isOtherProduct, namesOption, seriesIn } from './instrument.js';
import { exchangeId, scopedId, standingFor, termsOf, type KnownOrder } from './known-orders.js';
import type { FixMessage, Log } from './log.js';
import { isMultileg } from './order-terms.js';
import { crossName, quoteName } from './pending-requests.js';
import { SKIPPED } from './reasons.js';
import type { Skip } from './refusals.js';

const [LEG_REPORT, WHOLE_REPORT] = ['2', '3'];
const FILLED = '2';
const TOOK_LIQUIDITY = new Map(Object.entries({ 1: false, 2: true }));

/** An execution report of a fill, or of a bust or a correction of one. */
export function takeFill(report: FixMessage, log: Log, act: 'fill' | 'bust' | 'correction'): Skip {
  const { fields, entry } = report;
  const { dialect, fills } = log;
  const known = orderOf(report, log);
  if (isOtherProduct(fields)) return SKIPPED.notOption;
  const reporting = fields.get(TAG.MultiLegReportingType);
  const isLeg = reporting === LEG_REPORT;
  const isWhole = reporting === WHOLE_REPORT || (!isLeg && isMultileg(report));
  if (isWhole && known?.terms === SKIPPED.notOption) return known.terms;
  if ((isWhole || isLeg) && act === 'fill') fills.noteMultileg(entry, isLeg);
  if (isWhole) {
    if (known && act === 'fill') noteProgress(report, known, 0);
    return SKIPPED.wholeFill;
  }

  const series = seriesOf(report, log, known);
  if (series === null) return SKIPPED.notOption;
  const side = dialect.side(fields);
  // A quote's id may by chance be that of an order in another series.
  const isOwn = (termsOf(known)?.series ?? series) === series;
  const order = known && isOwn ? sideOfCross(report, log, known, side) : undefined;
  const { party, isLinked } = partyOf(report, log, order, series);
  const execution = (tag: number): string => [fields.need(tag), side, series, exchangeId(fields) ?? party].join('\n');
  const terms = act === 'bust' ? null : { price: fields.need(TAG.LastPx), qty: fields.needCount(TAG.LastQty) };
  const own = terms && execution(TAG.ExecID);
  const original =
    act === 'fill' ? null : fills.takeBack(execution(TAG.ExecRefID), terms ? SKIPPED.corrected : SKIPPED.busted);
  if (original === undefined) return takeLateBust(report, log, series, terms);
  if (terms === null || own === null) {
    log.outcomes.use(entry);
    return null;
  }
  const { ts, day } = original ?? report;
  const tradeId = dialect.read('tradeId', fields, TAG.TrdMatchID) ?? fields.need(TAG.ExecID);
  const isRouted = dialect.flag('routed', fields) ?? false;
  const isAggressor = original?.isAggressor ?? TOOK_LIQUIDITY.get(fields.get(TAG.LastLiquidityInd) ?? '');
  if (!fills.add(own, { entry, ts, day, side, series, ...terms, tradeId, isAggressor, party, isLinked, isRouted }))
    return SKIPPED.duplicate;
  if (order && !isLeg && act === 'fill') noteProgress(report, order, terms.qty);
  return null;
}

/** The fill is in an earlier log, and only its TradeDate (75) can say in which day's. */
function takeLateBust(
  report: FixMessage,
  { dialect, fills, outcomes }: Log,
  series: string,
  terms: object | null,
): Skip {
  const { fields, entry } = report;
  const tradeDay = fields.get(TAG.TradeDate)?.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  if (tradeDay === undefined) {
    report.warn(
      'a bust or correction is for a fill that the log does not hold, and has no TradeDate (75); if another file gives that fill, it stands as first reported',
    );
    return SKIPPED.noFill;
  }
  const tradeId = dialect.read('tradeId', fields, TAG.TrdMatchID) ?? fields.need(TAG.ExecRefID);
  const bust = { type: 'recorded_bust', series, tradeId, tradeDay, ...terms };
  outcomes.use(entry, fills.isNewBust(bust) ? [bust] : []);
  return null;
}

/** The order that was filled. A fill shows that the exchange took it, whether or not it said so. */
function orderOf(report: FixMessage, { orders, requests }: Log): KnownOrder | undefined {
  const { fields, member } = report;
  const [name, quoteId] = [fields.get(TAG.ClOrdID), fields.get(TAG.QuoteID)];
  const request = requests.find(member, name, 'first');
  if (request?.act === 'order' || request?.act === 'cross') requests.accept(request);
  const order =
    orders.find(report, TAG.ClOrdID, TAG.OrigClOrdID) ??
    orders.named(member, quoteName(quoteId ?? name)) ??
    (name === undefined ? orders.named(member, crossName(fields.get(TAG.CrossID))) : undefined);
  if (order) orders.identify(report, order);
  return order && standingFor(order);
}

/** A report need not spell out again the series of an order that is known. */
function seriesOf({ fields }: FixMessage, { dialect }: Log, order: KnownOrder | undefined): string | null {
  const known = termsOf(order)?.series;
  const isSpeltOut =
    fields.get(TAG.StrikePrice) !== undefined || (namesOption(fields) && fields.get(TAG.SecurityType) === undefined);
  return known !== undefined && !isSpeltOut ? known : seriesIn(fields, dialect);
}

function partyOf(
  { fields, member }: FixMessage,
  { quotes }: Log,
  order: KnownOrder | undefined,
  series: string,
): { party: string; isLinked: boolean } {
  if (order) return { party: order.id, isLinked: true };
  const firm = member.firm === member.session ? quotes.firmBehind(member.session) : member.firm;
  const name = fields.get(TAG.ClOrdID);
  const isQuote =
    [TAG.QuoteID, TAG.QuoteEntryID].some((tag) => fields.get(tag) !== undefined) ||
    (name === undefined ? quotes.has(firm, series) || quotes.isId(firm, exchangeId(fields)) : quotes.isId(firm, name));
  if (isQuote) return { party: `quote:${firm}`, isLinked: true };
  return { party: scopedId(member, name ?? fields.need(TAG.OrderID)), isLinked: false };
}

function noteProgress({ fields }: FixMessage, order: KnownOrder, qty: number): void {
  order.chain.filled = Math.max(order.chain.filled + qty, Number(fields.get(TAG.CumQty)) || 0);
  if (fields.get(TAG.OrdStatus) === FILLED || (order.total > 0 && order.chain.filled >= order.total))
    order.state = 'closed';
}
