import { sumOf } from '#base';
import type { Values } from '../formats/row.js';
import { crossIdIn, crossMarksIn, mechanismOf, type CrossMarks } from './cross-marks.js';
import { contraTermsOf, leadingContra, partiesOf, type ContraTerms, type CrossParty } from './cross-parties.js';
import type { Dialect, Warn } from './dialect.js';
import { TAG, tagName } from './dictionary.js';
import type { Fields } from './fields.js';
import { warnOfInstructions } from './instructions.js';
import { classIn, isOtherProduct, seriesIn } from './instrument.js';
import { newOrder, termsOf, type KnownOrder, type Terms, type Undo } from './known-orders.js';
import type { FixMessage, Log } from './log.js';
import { cancelling, orderRow } from './order-requests.js';
import { isMultileg, NO_ORIGIN, unsupported } from './order-terms.js';
import { crossName, type Plan } from './pending-requests.js';
import { SKIPPED, type Reason } from './reasons.js';

const [MARKET, LIMIT] = ['1', '2'];

type Contra = CrossParty & ContraTerms;

/**
 * NewOrderCross and NewOrderCrossMultileg. An AIM in one series is an `aim` order. The engine runs no other
 * kind, so any other is a recorded auction, which is counted apart.
 */
export function planCross(sent: FixMessage, log: Log): Plan | Reason {
  const { fields, warn } = sent;
  const { dialect, orders, fills } = log;
  const series = isMultileg(sent) ? undefined : seriesIn(fields, dialect);
  if (series === null || isOtherProduct(fields)) return skipped(sent, log, SKIPPED.notOption);
  if (![MARKET, LIMIT].includes(fields.get(TAG.OrdType) ?? LIMIT))
    return skipped(sent, log, unsupported(sent, 'a cross that is neither market nor limit (40)'));
  const marks = crossMarksIn(fields, dialect, warn);
  const parties = partiesOf(sent, dialect, marks.agencySide, series === undefined);
  if (!parties) return skipped(sent, log, unsupported(sent, 'a cross that is not one order against the rest'));

  const [own, ...others] = parties;
  const agency = own.fields.plus(fields.outside(TAG.NoSides));
  const message = { ...sent, member: dialect.sender(agency) };
  const contras = others.map((one) => ({ ...one, ...contraTermsOf(message, dialect, agency, one.fields) }));
  const mechanism = mechanismIn(message, dialect, marks, series === undefined);
  const root = series === undefined ? classIn(fields, dialect) : dialect.roots.classOfSeries(series);
  const common = { type: 'aim', class: root, series, side: own.side } as const;
  const terms: Terms =
    mechanism === 'aim' ? { ...common, ...aimTerms(message, dialect, agency, contras) } : { ...common, mechanism };
  const qty = agency.count(TAG.OrderQty) ?? fields.count(TAG.OrderQty) ?? own.qty ?? agency.needCount(TAG.OrderQty);
  if ((own.qty ?? qty) !== qty || ![0, qty].includes(sumOf(contras, (one) => one.qty ?? 0)))
    warn("the sides of a cross differ in size, and both were read as the Agency Order's");

  const name = agency.need(TAG.ClOrdID);
  const order = newOrder(message, name, terms, qty, orders.idFor(message, name));
  const undo = nameParties(message, log, order, marks, contras);
  for (const alias of [name, marks.crossId ?? '', '']) orders.nameAuction(alias, order);
  const cross = fills.crosses.request(order, marks, mechanism, leadingContra(contras));
  const rows = mechanism === 'aim' ? [orderRow(order, terms, qty)] : [];
  return {
    act: 'cross',
    member: message.member,
    taken: () => (mechanism === 'aim' ? rows : [fills.crosses.rowOf(cross, { stopPrice: fields.get(TAG.Price) })]),
    refused: (): Values[] => {
      cross.isRefused = true;
      undo();
      return rows;
    },
  };
}

/** CrossOrderCancelRequest. */
export function planCrossCancel(message: FixMessage, { orders }: Log): Plan | Reason {
  const order = orders.named(message.member, crossName(message.fields.need(TAG.OrigCrossID)));
  if (!order) return isOtherProduct(message.fields) ? SKIPPED.notOption : SKIPPED.nothingStanding;
  if (termsOf(order)?.mechanism !== undefined) return SKIPPED.unsupported;
  return typeof order.terms === 'string' ? order.terms : cancelling(message, [order]);
}

/** The Agency Order of the cross that a report names. */
export function crossNamed({ fields, member }: FixMessage, { orders, dialect }: Log): KnownOrder | undefined {
  return orders.named(member, crossName(crossIdIn(fields, dialect)));
}

/** The side of a cross that a fill is for, where both sides go by one id. */
export function sideOfCross({ member }: FixMessage, { orders }: Log, order: KnownOrder, side: string): KnownOrder {
  const terms = termsOf(order);
  const isOtherSide = terms?.type === 'aim' && terms.series !== undefined && terms.side !== side;
  return (isOtherSide ? orders.named(member, `\ncontra ${order.id}`) : undefined) ?? order;
}

function skipped(message: FixMessage, { orders }: Log, reason: Reason): Reason {
  const { fields, member } = message;
  const names = fields.values.filter((_, place) => fields.tags[place] === TAG.ClOrdID);
  for (const name of names) orders.name(member, name, newOrder(message, name, reason, 0));
  return reason;
}

function mechanismIn({ warn }: FixMessage, dialect: Dialect, marks: CrossMarks, isComplex: boolean): string {
  if (marks.mechanism === undefined && dialect.isCboe) warn('a cross has no CrossType (549), and was read as an AIM');
  const mechanism = mechanismOf(marks.mechanism ?? 'aim', isComplex);
  if (mechanism !== 'aim') {
    warn(
      `a cross's CrossType (549) is that of ${mechanism.toUpperCase().replaceAll('_', ' ')}, which the engine does not run; it was kept as a recorded auction, in no AIM item`,
    );
  }
  return mechanism;
}

/** Files each party under the names that its reports may go by, and gives the way to take all that back. */
function nameParties(
  { member }: FixMessage,
  { orders }: Log,
  order: KnownOrder,
  { crossId }: CrossMarks,
  contras: readonly Contra[],
): Undo {
  const known = [order];
  const undos = contras.toReversed().flatMap(({ fields, contraFirm, contraOrigin, qty = order.total }) => {
    const terms = { ...(order.terms as Terms), contraFirm, contraOrigin };
    const contra = { ...order, id: `contra:${order.id}`, terms, total: qty, chain: { filled: 0 } };
    known.push(contra);
    const name = fields.get(TAG.ClOrdID);
    // Its reports may go to the solicited firm, which may also have an order of its own by that name.
    const solicited = contraFirm === undefined ? [] : [{ firm: contraFirm, session: contraFirm }];
    const holders = [member, ...solicited.filter((one) => orders.named(one, name)?.day !== order.day)];
    const byName = name === undefined ? [] : holders.map((one) => orders.name(one, name, contra));
    return [...byName, orders.name(member, `\ncontra ${order.id}`, contra)];
  });
  undos.push(orders.name(member, order.name, order), orders.name(member, crossName(crossId) ?? order.name, order));
  return () => {
    for (const one of known) one.state = 'refused';
    for (const undo of undos.toReversed()) undo();
  };
}

function aimTerms(message: FixMessage, dialect: Dialect, agency: Fields, contras: readonly Contra[]): Values {
  const { fields, member, warn } = message;
  const isMarket = fields.get(TAG.OrdType) === MARKET && !Number(fields.get(TAG.Price));
  const { autoMatch = isMarket, ...elected } = electionsIn(fields, dialect, warn);
  const origin = dialect.origin(agency, warn);
  if (origin === undefined) warn(NO_ORIGIN);
  warnOfInstructions(message, dialect, 'a cross');
  const tif = dialect.timeInForce(fields, () => undefined);
  if (tif === null || tif === 'gtc')
    warn(`a cross has a ${tagName(TAG.TimeInForce)} that Gavel does not carry out; it was read as if it had none`);
  const leader = leadingContra(contras);
  if (contras.some((one) => one.contraFirm !== leader?.contraFirm || one.contraOrigin !== leader?.contraOrigin))
    warn('a cross has contra parties of several firms or origins; all are kept, but the engine runs them as one');
  const shown = contras.map(({ fields: own, contraFirm = member.firm, qty }) => ({
    firm: contraFirm,
    qty,
    capacityCode: dialect.capacityCode(own),
    account: dialect.read('account', own, TAG.Account),
  }));
  const leading = shown.find((_, place) => contras[place] === leader);
  return {
    origin,
    capacityCode: dialect.capacityCode(agency),
    account: dialect.read('account', agency, TAG.Account),
    autoMatch,
    ...elected,
    stopPrice: autoMatch ? undefined : fields.need(TAG.Price),
    // Under auto-match the exchange sets the stop, so a price can only be a limit.
    price: dialect.read('limit', fields) ?? (autoMatch && !isMarket ? fields.get(TAG.Price) : undefined),
    contraFirm: leader?.contraFirm,
    contraOrigin: leader?.contraOrigin,
    contraCapacityCode: leading?.capacityCode,
    contraAccount: leading?.account,
    contras: shown.length > 1 ? shown : undefined,
    durationMs: dialect.read('durationMs', fields),
  };
}

/**
 * Cboe's AutoMatch (9040) is 0 for off, 1 for any price, and 2 for as far as AutoMatchPrice (9044). 3 and 4 are
 * as 1 and 2, with no adjustment of the starting price.
 */
function electionsIn(
  fields: Fields,
  dialect: Dialect,
  warn: Warn,
): { autoMatch?: boolean; autoMatchLimit?: string; lastPriority?: boolean } {
  const lastPriority = dialect.flag('lastPriority', fields, TAG.LastPriority);
  const isCboes = dialect.isCboe || (dialect.tagOf('autoMatch') ?? TAG.AutoMatch) === TAG.AutoMatch;
  const code = isCboes ? dialect.read('autoMatch', fields, TAG.AutoMatch) : undefined;
  const limit = dialect.read('autoMatchLimit', fields, TAG.AutoMatchPrice);
  if (code === '3' || code === '4')
    warn(`a cross asks by AutoMatch (9040) that its starting price stand; the engine sets the stop, within that price`);
  if (code === '2' || code === '4')
    return { autoMatch: true, autoMatchLimit: limit ?? fields.need(TAG.AutoMatchPrice), lastPriority };
  const autoMatch = code === '3' || dialect.flag('autoMatch', fields, isCboes ? TAG.AutoMatch : undefined);
  const autoMatchLimit = dialect.read('autoMatchLimit', fields);
  if (autoMatchLimit === undefined && Number(limit))
    warn('a cross has an AutoMatchPrice (9044) and no AutoMatch (9040) of 2; it was read as if it had none');
  return { autoMatch, autoMatchLimit, lastPriority };
}
