import { quoted } from '#base';
import { TAG } from './dictionary.js';
import { TagError, type Fields } from './fields.js';
import { takeFill } from './fill-reports.js';
import { classIn, isOtherProduct, namesOption } from './instrument.js';
import { scopedId, standingFor, termsOf, type KnownOrder } from './known-orders.js';
import type { FixMessage, Log } from './log.js';
import { cancelRows } from './order-requests.js';
import { crossName, quoteName, type Request } from './pending-requests.js';
import { SKIPPED } from './reasons.js';
import { refuse, type Skip } from './refusals.js';

type Take = (report: FixMessage, log: Log) => Skip;

const fill: Take = (report, log) => takeFill(report, log, 'fill');
const bust: Take = (report, log) => takeFill(report, log, 'bust');
const correction: Take = (report, log) => takeFill(report, log, 'correction');
const status: Take = ({ fields }) => (isOtherProduct(fields) ? SKIPPED.notOption : SKIPPED.status);
const pending: Take = (report, log) => unanswerable(report, log) ?? SKIPPED.acknowledgement;

const BY_EXEC_TYPE = new Map<string, Take>(
  Object.entries({
    0: takeAcknowledgement,
    5: takeAcknowledgement,
    4: takeEnd,
    C: takeEnd,
    8: takeRejection,
    D: takeRestatement,
    1: fill,
    2: fill,
    F: fill,
    G: correction,
    H: bust,
    6: pending,
    A: pending,
    E: pending,
    3: status,
    7: status,
    9: status,
    B: status,
    I: status,
  }),
);
/** FIX 4.2 says these by ExecTransType, and leaves ExecType as the fill had it. */
const BY_TRANS_TYPE = new Map<string, Take>(Object.entries({ 1: bust, 2: correction, 3: status }));

export function takeExecutionReport(report: FixMessage, log: Log): Skip {
  const { fields } = report;
  fields.checkSingle([TAG.ExecID, TAG.ExecType, TAG.LastPx, TAG.LastQty]);
  const execType = fields.get(TAG.ExecType) ?? statusAsType(fields);
  const take = BY_TRANS_TYPE.get(fields.get(TAG.ExecTransType) ?? '') ?? BY_EXEC_TYPE.get(execType);
  if (!take) throw new TagError(TAG.ExecType, `${quoted(execType)} is not an ExecType of FIX 4.2 or 4.4`);
  return take(report, log);
}

/** With no ExecType, OrdStatus says the same in the same codes, unless it is "filled" and nothing has been. */
function statusAsType(fields: Fields): string {
  const code = fields.get(TAG.OrdStatus) ?? fields.need(TAG.ExecType);
  return /^[12]$/.test(code) && !Number(fields.get(TAG.LastQty)) ? 'I' : code;
}

function requestOf({ fields, member }: FixMessage, { requests }: Log, which: 'first' | 'last'): Request | undefined {
  const name = fields.get(TAG.ClOrdID);
  const otherwise = quoteName(fields.get(TAG.QuoteID)) ?? crossName(fields.get(TAG.CrossID));
  return requests.find(member, name, which) ?? requests.find(member, otherwise, which);
}

/** Why a report can say nothing of any order that the engine will see. */
function unanswerable(report: FixMessage, { orders }: Log): Skip {
  const order = orders.find(report, TAG.ClOrdID, TAG.OrigClOrdID);
  if (order) return typeof order.terms === 'string' ? order.terms : null;
  return isOtherProduct(report.fields) ? SKIPPED.notOption : null;
}

function takeAcknowledgement(report: FixMessage, log: Log): Skip {
  const { fields, warn } = report;
  const request = requestOf(report, log, 'first');
  // One side of a cross may be acknowledged before the other is refused.
  if (request && request.act !== 'cross' && request.act !== 'cancel') log.requests.accept(request, fields);
  const order = log.orders.find(report, TAG.ClOrdID);
  if (order) {
    log.orders.identify(report, order);
    const auction = log.dialect.read('auction', fields);
    if (auction !== undefined) log.orders.nameAuction(auction, order);
  }
  const skip = unanswerable(report, log);
  if (skip !== null) return skip;
  if (request ?? log.orders.named(report.member, fields.get(TAG.ClOrdID))) {
    if (!request && order && fields.get(TAG.ExecType) === '5') warnIfChanged(report, order);
    return SKIPPED.acknowledgement;
  }
  if (!order && !namesOption(fields)) return SKIPPED.notOption;
  warn(
    'the log acknowledges an order or a replace that it does not hold; orders are read from requests, not from reports',
  );
  return SKIPPED.noRequest;
}

function takeRestatement(report: FixMessage, log: Log): Skip {
  const order = log.orders.find(report, TAG.ClOrdID);
  if (order) warnIfChanged(report, order);
  return SKIPPED.restatement;
}

function warnIfChanged({ fields, warn }: FixMessage, order: KnownOrder): void {
  const terms = termsOf(order);
  if (!terms || terms.isAbsent || terms.type === 'aim' || fields.get(TAG.MultiLegReportingType) === '2') return;
  const differs = (tag: number, known: unknown): boolean =>
    fields.get(tag) !== undefined && known !== undefined && Number(fields.get(tag)) !== Number(known);
  if (differs(TAG.OrderQty, order.total) || differs(TAG.Price, terms.price)) {
    warn("the exchange changed an order's size or price unasked; the order was left as it was entered");
  }
}

function takeRejection(report: FixMessage, log: Log): Skip {
  const request = requestOf(report, log, 'last');
  const order = log.orders.named(report.member, report.fields.get(TAG.ClOrdID));
  const isLate =
    !request &&
    order?.state === 'open' &&
    order.name === report.fields.get(TAG.ClOrdID) &&
    termsOf(order) &&
    termsOf(order)?.type !== 'aim';
  if (!isLate) return refuse(report, log, request);
  report.warn('an order was refused after it had been acknowledged, and was read as cancelled then');
  return cancelUnasked(report, log, order);
}

/** The order is cancelled or has expired: as it asked, as the engine will find for itself, or by the exchange's own act. */
function takeEnd(report: FixMessage, log: Log): Skip {
  const { fields, member } = report;
  const { orders, requests } = log;
  const request = requestOf(report, log, 'first');
  if (request && request.act !== 'repeat') requests.accept(request, fields);
  const skip = unanswerable(report, log);
  if (skip !== null) return skip;
  // Some exchanges answer a replace by saying that the old order is cancelled.
  if (request?.act === 'cancel' || request?.act === 'replace') return SKIPPED.acknowledgement;
  const known = orders.find(report, TAG.ClOrdID, TAG.OrigClOrdID);
  if (!known) return endOfAbsentOrder(report, log);
  const order = standingFor(known);
  const asked = requests.find(member, order.endedBy ?? undefined, 'first');
  if (asked?.act === 'cancel') requests.accept(asked);
  if (order.state !== 'open') return SKIPPED.acknowledgement;
  const { type, tif } = termsOf(order) ?? {};
  const isEndOfDay = fields.get(TAG.ExecType) === 'C' && tif === 'day';
  if (type === 'aim' || type === 'response' || tif === 'ioc' || isEndOfDay) {
    order.state = 'closed';
    return SKIPPED.lapse;
  }
  return cancelUnasked(report, log, order);
}

function cancelUnasked({ entry, ts }: FixMessage, { outcomes }: Log, order: KnownOrder): Skip {
  order.state = 'closed';
  outcomes.use(entry, cancelRows(order), Math.max(ts, order.ts));
  return null;
}

/** Only a GTC order can have come from an earlier file. */
function endOfAbsentOrder({ fields, member, entry, warn }: FixMessage, { dialect, outcomes }: Log): Skip {
  if (!namesOption(fields)) return SKIPPED.notOption;
  const name = fields.get(TAG.OrigClOrdID) ?? fields.get(TAG.ClOrdID);
  if (name === undefined || dialect.timeInForce(fields, () => undefined) !== 'gtc') return SKIPPED.noRequest;
  const row = { type: 'cancel', class: classIn(fields, dialect), id: scopedId(member, name), firm: member.firm };
  warn('the exchange ended a GTC order that the log does not hold; it is taken to be in another file');
  outcomes.use(entry, [row]);
  return null;
}
