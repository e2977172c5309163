import type { Values } from '../formats/row.js';
import type { Dialect } from './dialect.js';
import { TAG } from './dictionary.js';
import { TagError, type Fields } from './fields.js';
import { isOtherProduct, seriesIn } from './instrument.js';
import { newOrder, type KnownOrder, type Terms } from './known-orders.js';
import type { FixMessage, Log } from './log.js';
import { cancelling, orderRow } from './order-requests.js';
import { isMultileg, NO_ORIGIN, unsupported } from './order-terms.js';
import { crossName, type Plan } from './pending-requests.js';
import { SKIPPED, type Reason } from './reasons.js';

/** Tags that no side has, so that the first of them ends the last side. */
const AFTER_SIDES = [
  ...[
    TAG.Symbol,
    TAG.SecurityID,
    TAG.SecurityType,
    TAG.CFICode,
    TAG.MaturityMonthYear,
    TAG.MaturityDate,
    TAG.StrikePrice,
  ],
  ...[TAG.PutOrCall, TAG.NoLegs, TAG.TransactTime, TAG.OrdType, TAG.Price, TAG.TimeInForce, TAG.CheckSum],
];
/** PartyRoles that may name whose the contra side is: contra firm, order origination firm, executing firm. */
const FIRM_ROLES = ['17', '13', '1'];
const MARKET = '1';

/** NewOrderCross, as an AIM order: one side is the Agency Order, and the other the Initiating Member's. */
export function planCross(message: FixMessage, log: Log): Plan | Reason {
  const { fields } = message;
  const { dialect, orders } = log;
  const series = isMultileg(message) ? undefined : seriesIn(fields, dialect);
  if (series === null || isOtherProduct(fields)) return skipped(message, log, SKIPPED.notOption);
  if (series === undefined) return skipped(message, log, unsupported(message, 'a multileg cross'));
  const sides = fields.group(TAG.NoSides, AFTER_SIDES);
  const [first, second] = sides;
  if (!first) throw new TagError(TAG.NoSides, 'is missing');
  if (!second || sides.length > 2) return skipped(message, log, unsupported(message, 'a cross that has not two sides'));
  if (dialect.side(first) === dialect.side(second))
    throw new TagError(TAG.Side, 'is the same on both sides of the cross');

  const [own, contra] = isAgencyFirst(message, log, first, second) ? [first, second] : [second, first];
  const agency = own.plus(fields.outside(TAG.NoSides, AFTER_SIDES));
  const member = dialect.sender(agency);
  const terms = aimTerms({ ...message, member }, log, series, agency, contra);
  const order = newOrder({ ...message, member }, agency.need(TAG.ClOrdID), terms, agency.needCount(TAG.OrderQty));
  if ((contra.count(TAG.OrderQty) ?? order.total) !== order.total) {
    message.warn("the sides of a cross differ in size, and both were read as the Agency Order's");
  }
  const contraOrder = { ...order, id: `contra:${order.id}`, chain: { filled: 0 } };
  const [crossId, contraName] = [fields.get(TAG.CrossID), contra.get(TAG.ClOrdID)];
  // The contra side's reports may go to the solicited firm, which may also have an order of its own by that name.
  const solicited = typeof terms.contraFirm === 'string' ? [{ firm: terms.contraFirm, session: terms.contraFirm }] : [];
  const holders = [member, ...solicited.filter((one) => orders.named(one, contraName)?.day !== order.day)];
  const undos = [
    ...(contraName === undefined ? [] : holders.map((one) => orders.name(one, contraName, contraOrder))),
    orders.name(member, order.name, order),
    orders.name(member, crossName(crossId) ?? order.name, order),
    orders.name(member, `\ncontra ${order.id}`, contraOrder),
  ];
  for (const name of [order.name, crossId ?? '', '']) orders.nameAuction(name, order);
  const rows = [orderRow(order, terms, order.total)];
  return {
    act: 'cross',
    member,
    taken: () => rows,
    refused: (): Values[] => {
      order.state = contraOrder.state = 'refused';
      for (const undo of undos.toReversed()) undo();
      return rows;
    },
  };
}

/** CrossOrderCancelRequest. */
export function planCrossCancel(message: FixMessage, { orders }: Log): Plan | Reason {
  const order = orders.named(message.member, crossName(message.fields.need(TAG.OrigCrossID)));
  if (!order) return isOtherProduct(message.fields) ? SKIPPED.notOption : SKIPPED.nothingStanding;
  return typeof order.terms === 'string' ? order.terms : cancelling(message, [order]);
}

/** The side of a cross that a fill is for, where both sides go by one id. */
export function sideOfCross({ member }: FixMessage, { orders }: Log, order: KnownOrder, side: string): KnownOrder {
  const isOtherSide = typeof order.terms === 'object' && order.terms.type === 'aim' && order.terms.side !== side;
  return (isOtherSide ? orders.named(member, `\ncontra ${order.id}`) : undefined) ?? order;
}

function skipped(message: FixMessage, { orders }: Log, reason: Reason): Reason {
  const { fields, member } = message;
  const names = fields.values.filter((_, place) => fields.tags[place] === TAG.ClOrdID);
  for (const name of names) orders.name(member, name, newOrder(message, name, reason, 0));
  return reason;
}

function isAgencyFirst({ fields, warn }: FixMessage, { dialect }: Log, first: Fields, second: Fields): boolean {
  const priority = fields.get(TAG.CrossPrioritization);
  if (priority === '1' || priority === '2') return dialect.side(first) === (priority === '1' ? 'buy' : 'sell');
  const [isFirst, isSecond] = [first, second].map((side) => dialect.origin(side, () => undefined) === 'customer');
  if (isFirst !== isSecond) return isFirst === true;
  warn(
    'a cross does not show which side is the Agency Order, by CrossPrioritization (550) or by origin; the first was taken',
  );
  return true;
}

function aimTerms(message: FixMessage, log: Log, series: string, agency: Fields, contra: Fields): Terms {
  const { fields, warn } = message;
  const { dialect } = log;
  const isMarket = fields.get(TAG.OrdType) === MARKET && !Number(fields.get(TAG.Price));
  const { autoMatch = isMarket, ...elected } = electionsIn(fields, dialect);
  const origin = dialect.origin(agency, warn);
  if (origin === undefined) warn(NO_ORIGIN);
  return {
    type: 'aim',
    class: dialect.roots.classOfSeries(series),
    series,
    side: dialect.side(agency),
    origin,
    account: dialect.read('account', agency, TAG.Account),
    autoMatch,
    ...elected,
    stopPrice: autoMatch ? undefined : fields.need(TAG.Price),
    // Under auto-match the exchange sets the stop, so a price can only be a limit.
    price: dialect.read('limit', fields) ?? (autoMatch && !isMarket ? fields.get(TAG.Price) : undefined),
    contraFirm: solicitedFirm(message, log, agency, contra),
    contraOrigin: dialect.origin(contra, warn),
    contraAccount: dialect.read('account', contra, TAG.Account),
    durationMs: dialect.read('durationMs', fields),
  };
}

/** Cboe's AutoMatch (9040) is 0 for off, 1 or 3 for any price, and 2 for as far as AutoMatchPrice (9044). */
function electionsIn(
  fields: Fields,
  dialect: Dialect,
): { autoMatch?: boolean; autoMatchLimit?: string; lastPriority?: boolean } {
  const lastPriority = dialect.flag('lastPriority', fields, TAG.LastPriority);
  const isCboes = (dialect.tagOf('autoMatch') ?? TAG.AutoMatch) === TAG.AutoMatch;
  const code = isCboes ? dialect.read('autoMatch', fields, TAG.AutoMatch) : undefined;
  if (code === '2') {
    const autoMatchLimit =
      dialect.read('autoMatchLimit', fields, TAG.AutoMatchPrice) ?? fields.need(TAG.AutoMatchPrice);
    return { autoMatch: true, autoMatchLimit, lastPriority };
  }
  const autoMatch = code === '3' || dialect.flag('autoMatch', fields, isCboes ? TAG.AutoMatch : undefined);
  return { autoMatch, autoMatchLimit: dialect.read('autoMatchLimit', fields), lastPriority };
}

/** The firm on the contra side, unless that is the Initiating Member itself. */
function solicitedFirm(
  { fields, member, warn }: FixMessage,
  { dialect }: Log,
  agency: Fields,
  contra: Fields,
): string | undefined {
  const other = (firm: string | undefined): string | undefined => {
    const named = firm === undefined ? undefined : dialect.firmNamed(firm);
    return named === member.firm ? undefined : named;
  };
  if (dialect.tagOf('contraFirm') !== null) {
    const isPerSide = String(dialect.options.tags?.contraFirm).startsWith('party');
    return other(dialect.read('contraFirm', contra) ?? (isPerSide ? undefined : dialect.read('contraFirm', fields)));
  }
  const stated = other(agency.party('17'));
  const [found] = FIRM_ROLES.flatMap((role) =>
    contra.party(role) === agency.party(role) ? [] : (other(contra.party(role)) ?? []),
  );
  const firm = stated ?? found ?? other(dialect.read('firm', contra));
  const strangers = contra.values.filter(
    (party, place) => contra.tags[place] === TAG.PartyID && !agency.values.includes(party),
  );
  if (firm === undefined && strangers.some(other)) {
    warn(
      "a cross's contra side names a party in a role that was not read as a solicited firm; fix.tags.contraFirm in a mapping chooses",
    );
  }
  return firm;
}
