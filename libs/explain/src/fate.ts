import { groupBy, listed, sumOf } from '#base';
import { type BustEvent, type ExchangeTime, formatPrice, type TapeStart } from '#market';
import { ROUTE_LABELS } from '#tables';
import { legWords, partyOn } from './fills.js';
import type { KnownOrder, KnownOrders, Step } from './known-orders.js';
import type { Fate, OrderPart } from './story.js';

export interface FateSetting {
  readonly start: TapeStart;
  readonly orders: KnownOrders;
  /** All of the class-day's. */
  readonly busts: readonly BustEvent[];
  readonly time: ExchangeTime;
}

const MOST_TOLD = 4;

/** What an order traded in the auction by its own steps, before any bust. */
export function tradedIn({ auction }: TapeStart, { steps = [] }: KnownOrder): number {
  return sumOf(steps, (step) => (isIn(auction, step) ? step.qty : 0));
}

function isIn(auction: string, { event }: Step): boolean {
  return (event.type === 'trade' || event.type === 'complex_trade') && event.auction === auction;
}

/** Accounts for the whole of an order. What the data does not show is said to be unknown, and never guessed. */
export function fateOf(order: KnownOrder, inAuction: number | null, setting: FateSetting): Fate {
  const { id, firm, qty, steps = [] } = order;
  const [before, rest, later]: [OrderPart[], OrderPart[], OrderPart[]] = [[], [], []];
  let untold = Math.max((qty ?? Infinity) - (inAuction ?? 0), 0);
  const tell = (parts: OrderPart[], most: number, partOf: (size: number) => OrderPart): number => {
    const size = Math.min(most, untold);
    if (size > 0) parts.push(partOf(size));
    untold -= Math.max(size, 0);
    return size;
  };
  const untimed =
    (kind: 'broken' | 'unknown', words: string) =>
    (size: number): OrderPart => ({ kind, qty: size, ts: null, message: null, what: `${size} ${words}` });

  if (inAuction !== null)
    tell(
      rest,
      tradedIn(setting.start, order) - inAuction,
      untimed('broken', 'traded in the auction, and taken back by a bust'),
    );
  for (const step of steps.filter((one) => !isIn(setting.start.auction, one))) {
    const isPlacing = step.event.type === 'booked' || step.event.type === 'routed';
    const partOf = (size: number): OrderPart => partFrom(step, size, setting);
    const more = step.qty - tell(step.isEarly && !isPlacing ? before : rest, step.qty, partOf);
    if (more > 0 && !isPlacing) later.push(partOf(more));
  }
  if (qty !== null) tell(rest, untold, untimed('unknown', 'not accounted for in the record'));
  const fate = { id, firm, qty, before, inAuction, rest, later };
  return { ...fate, what: fateSentence(fate) };
}

function partFrom(step: Step, qty: number, setting: FateSetting): OrderPart {
  const [kind, words] = wordsFor(step, setting);
  return { kind, qty, ts: setting.time.format(step.event.ts), message: step.cause, what: `${qty} ${words}` };
}

function wordsFor({ event, party, legs }: Step, { orders, busts }: FateSetting): [OrderPart['kind'], string] {
  const at = event.price === null ? '' : ` at ${formatPrice(event.price)}`;
  switch (event.type) {
    case 'trade':
    case 'complex_trade': {
      const where = event.auction === null ? '' : ` in auction ${event.auction}`;
      const how =
        legs.length > 0
          ? `${where} (${legs.map((leg) => legWords(leg, party, orders)).join('; ')})`
          : `${at} with ${partyOn(event.buy === party ? 'sell' : 'buy', event, orders)}${where}`;
      const bust = busts.find(({ row }) => [event, ...legs].some((one) => 'row' in one && one.row === row));
      if (!bust) return ['traded', `traded${how}`];
      return bust.corrects
        ? ['traded', `traded${how}, which was later corrected`]
        : ['broken', `traded${how}, which was later broken`];
    }
    case 'routed':
      return ['routed', `routed to ${ROUTE_LABELS[event.to]}`];
    case 'booked':
      return ['booked', `${event.inferred ? 'taken to be booked' : 'booked'}${at}`];
    case 'linkage_fill':
      return ['traded', `traded on another exchange${at}`];
    case 'lapsed':
      return ['lapsed', 'lapsed at the end of the day'];
    default:
      return ['cancelled', 'cancelled'];
  }
}

function fateSentence({ qty, before, inAuction, rest, later }: Omit<Fate, 'what'>): string {
  const size = (parts: readonly OrderPart[]): number => sumOf(parts, (part) => part.qty);
  const told = (heading: string, parts: readonly OrderPart[]): string[] => {
    const each = parts.map(({ what }) => what);
    const shown = each.length > MOST_TOLD ? totalsOf(parts) : each;
    return parts.length === 0 ? [] : [`${heading}: ${shown.join('; ')}.`];
  };
  const standing = size(rest.filter(({ kind }) => kind === 'booked' || kind === 'routed')) - size(later);
  return [
    ...told('Before the auction', before),
    inAuctionSentence(qty, inAuction),
    ...told('The rest', rest),
    ...told('Later', later),
    ...(standing > 0 ? [`The day's data ends with ${standing} still open.`] : []),
  ].join(' ');
}

function inAuctionSentence(qty: number | null, inAuction: number | null): string {
  if (inAuction === null) return 'The record does not show how much traded in the auction.';
  if (qty === null) return `${inAuction} traded in the auction. The record does not give the order's size.`;
  if (inAuction > qty)
    return `The record has ${inAuction} traded in the auction, which is more than the order's ${qty}.`;
  if (inAuction === qty) return `The whole order, for ${qty}, traded in the auction.`;
  return `${inAuction === 0 ? 'None' : inAuction} of the order's ${qty} traded in the auction.`;
}

function totalsOf(parts: readonly OrderPart[]): string[] {
  const totals = [...groupBy(parts, ({ kind }) => kind)].map(
    ([kind, its]) => `${sumOf(its, ({ qty }) => qty)} ${kind === 'unknown' ? 'not accounted for' : kind}`,
  );
  return [listed(totals)];
}
