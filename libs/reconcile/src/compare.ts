import { groupBy, sumOf } from '#base';
import { isQuoteParty } from '#engine';
import {
  MICROS_PER_SECOND,
  SIDES,
  type ComparedTrade,
  type Difference,
  type RecordedTradeMessage,
  type Side,
  type TradeEvent,
} from '#market';
import { differenceOf } from './difference.js';

/** A quote is the same party all day, so it ties a print to a trade only if they are this close. */
const NEAR = 5 * MICROS_PER_SECOND;

type Print = RecordedTradeMessage;
/** The sides that a print names. */
type View = readonly Side[];

const VIEWS: readonly View[] = [SIDES, ['buy'], ['sell']];

export interface Compared {
  /** How many of the recorded trades the rules also give. */
  readonly agreed: number;
  /** Series by series, in time order. */
  readonly differences: Difference[];
}

/** Compares one class-day's prints with the trades that the rules give. Times only break ties: an exchange prints late. */
export function compareTrades(prints: readonly Print[], trades: readonly TradeEvent[]): Compared {
  const [printed, ruled] = [groupBy(prints, ({ series }) => series), groupBy(trades, ({ series }) => series ?? '')];
  const compared = [...new Set([...ruled.keys(), ...printed.keys()])].map((series) =>
    new SeriesDay(printed.get(series) ?? [], ruled.get(series) ?? []).compare(),
  );
  return {
    agreed: sumOf(compared, ({ agreed }) => agreed),
    differences: compared.flatMap(({ differences }) => differences),
  };
}

class SeriesDay {
  private readonly left: Set<Print>;
  /** By side, the trades that a print has accounted for. Two one-sided prints may share a trade. */
  private readonly covered: Record<Side, Set<TradeEvent>> = { buy: new Set(), sell: new Set() };
  /** The contracts of a print, and by side of a trade, that a partner of another size has left over. */
  private readonly spare = new Map<Print, number>();
  private readonly owed: Record<Side, Map<TradeEvent, number>> = { buy: new Map(), sell: new Map() };

  constructor(
    private readonly prints: readonly Print[],
    private readonly trades: readonly TradeEvent[],
  ) {
    this.left = new Set(prints);
  }

  compare(): Compared {
    for (const view of VIEWS) this.matchExactly(view);
    for (const view of VIEWS) this.matchTotals(view);
    const agreed = this.prints.length - this.left.size;
    const differences = [
      // The likest pairs go first, so that a loose one does not take another's partner.
      ...this.pair(
        (print, trade) => hasParties(print, trade) && (print.qty === trade.qty || print.price === trade.price),
      ),
      ...this.pair(
        (print, trade) =>
          print.price === trade.price &&
          print.qty === trade.qty &&
          (sharesParty(print, trade) || (isOneSided(print) && isNear(print, trade))),
      ),
      ...this.pair(hasParties),
      ...this.pair((print, trade) => print.price === trade.price && sharesParty(print, trade)),
      ...this.followOrders(),
      ...[...this.left].map((print) => differenceOf(print, null)),
      ...this.trades.filter((trade) => this.isFree(trade, SIDES)).map((trade) => differenceOf(null, trade)),
    ];
    // Contracts that one party lost, another gained at the same instant. The loss leads, and a worse price most of all.
    const rank = ({ loss }: Difference): number => (loss ? Number(loss.measure !== 'price') : 2);
    return {
      agreed,
      differences: differences.sort((a, b) => a.ts - b.ts || rank(a) - rank(b)),
    };
  }

  private matchExactly(view: View): void {
    const keyOf = (one: ComparedTrade): string => `${one.qty} ${termsOf(one, view)}`;
    const trades = groupBy(this.free(view), keyOf);
    for (const [key, prints] of groupBy(this.printsIn(view), keyOf)) {
      const alike = trades.get(key) ?? [];
      // Where one side has more, those furthest from any partner are the odd ones out.
      const [some, theirs] = [nearest(prints, alike), nearest(alike, prints)];
      this.settle(some, theirs, view);
    }
  }

  /** An exchange may print in pieces what the rules give as one trade, or the other way round. */
  private matchTotals(view: View): void {
    const keyOf = (one: ComparedTrade): string => termsOf(one, view);
    const size = (some: readonly ComparedTrade[]): number => sumOf(some, ({ qty }) => qty);
    const trades = groupBy(this.free(view), keyOf);
    for (const [key, prints] of groupBy(this.printsIn(view), keyOf)) {
      const alike = trades.get(key) ?? [];
      if (size(prints) === size(alike)) this.settle(prints, alike, view);
    }
  }

  private pair(isLike: (print: Print, trade: TradeEvent) => boolean): Difference[] {
    const unmatched = this.trades.filter((trade) => SIDES.some((side) => this.isFree(trade, [side])));
    // By order, and by time, so that a day on which nothing agrees is still quick.
    const keysOf = (one: ComparedTrade & { ts: number }, spread: readonly number[]): string[] => [
      ...ordersIn(one),
      ...spread.map((by) => String(Math.floor(one.ts / NEAR) + by)),
    ];
    const index = groupBy(
      unmatched.flatMap((trade) => keysOf(trade, [0]).map((key) => ({ key, trade }))),
      ({ key }) => key,
    );
    return [...this.left].flatMap((print) => {
      const view = viewOf(print);
      const candidates = keysOf(print, [-1, 0, 1])
        .flatMap((key) => index.get(key) ?? [])
        .map(({ trade }) => trade);
      const [trade] = nearest(
        candidates.filter((one) => this.isFree(one, view) && isLike(print, one)),
        [print],
      );
      if (!trade) return [];
      this.take(print, trade);
      this.settle([print], [trade], view);
      return differenceOf(print, trade);
    });
  }

  /**
   * An order that was printed for contracts it was not due, and is short of others, got the one in place of the other.
   * They are set against each other contract by contract, so that all of what a worse price cost it is counted once.
   */
  private followOrders(): Difference[] {
    const short = groupBy(
      this.trades
        .filter((trade) => SIDES.some((side) => this.owedOf(trade, side) > 0))
        .flatMap((trade) => ordersIn(trade).map((order) => ({ order, trade }))),
      ({ order }) => order,
    );
    const over = this.prints.filter((print) => this.spareOf(print) > 0);
    const dueFor = (print: Print): TradeEvent[] =>
      ordersIn(print)
        .flatMap((order) => short.get(order) ?? [])
        .map(({ trade }) => trade)
        .sort((a, b) => Math.abs(a.ts - print.ts) - Math.abs(b.ts - print.ts));
    // Contracts that only moved between parties at one price cost the order nothing, and are listed already.
    for (const print of over)
      for (const trade of dueFor(print)) if (trade.price === print.price) this.take(print, trade);
    return over.flatMap((print) =>
      dueFor(print).flatMap((trade) => {
        const [contracts, view] = [this.take(print, trade), viewOf(print)];
        if (contracts === 0) return [];
        const isTold = !this.isFree(trade, view);
        this.settle([print], [trade], view);
        return differenceOf(print, trade, { contracts, isTold });
      }),
    );
  }

  /** Sets against each other as many contracts as both have left, and says how many. */
  private take(print: Print, trade: TradeEvent): number {
    const view = viewOf(print);
    const contracts = Math.min(this.spareOf(print), ...view.map((side) => this.owedOf(trade, side)));
    if (contracts === 0) return 0;
    this.spare.set(print, this.spareOf(print) - contracts);
    for (const side of view) this.owed[side].set(trade, this.owedOf(trade, side) - contracts);
    return contracts;
  }

  private spareOf(print: Print): number {
    return this.spare.get(print) ?? (this.left.has(print) ? print.qty : 0);
  }

  private owedOf(trade: TradeEvent, side: Side): number {
    return this.owed[side].get(trade) ?? (this.isFree(trade, [side]) ? trade.qty : 0);
  }

  private printsIn(view: View): Print[] {
    return [...this.left].filter((print) => viewOf(print).join() === view.join());
  }

  private free(view: View): TradeEvent[] {
    return this.trades.filter((trade) => this.isFree(trade, view));
  }

  private isFree(trade: TradeEvent, view: View): boolean {
    return view.every((side) => !this.covered[side].has(trade));
  }

  private settle(prints: readonly Print[], trades: readonly TradeEvent[], view: View): void {
    for (const print of prints) this.left.delete(print);
    for (const trade of trades) for (const side of view) this.covered[side].add(trade);
  }
}

/** As many of `some` as there are `others`: those nearest in time to any of them. */
function nearest<T extends { readonly ts: number }>(
  some: readonly T[],
  others: readonly { readonly ts: number }[],
): readonly T[] {
  if (some.length <= others.length) return some;
  const gaps = some.map((one) => ({
    one,
    gap: others.reduce((least, { ts }) => Math.min(least, Math.abs(ts - one.ts)), Infinity),
  }));
  return gaps
    .sort((a, b) => a.gap - b.gap)
    .slice(0, others.length)
    .map(({ one }) => one);
}

const viewOf = (print: Print): View => SIDES.filter((side) => print[side] !== null);
const termsOf = (one: ComparedTrade, view: View): string =>
  JSON.stringify([one.price, ...view.map((side) => one[side])]);
const isOrder = (party: string | null): boolean => party !== null && party !== 'floor' && !isQuoteParty(party);
const ordersIn = (one: ComparedTrade): string[] =>
  SIDES.flatMap((side) => (isOrder(one[side]) ? `${side} ${one[side] ?? ''}` : []));
const isOneSided = (print: Print): boolean => viewOf(print).length === 1;
const isNear = (print: Print, trade: TradeEvent): boolean => Math.abs(print.ts - trade.ts) <= NEAR;

function hasParties(print: Print, trade: TradeEvent): boolean {
  return viewOf(print).every((side) => print[side] === trade[side]) && sharesParty(print, trade);
}

function sharesParty(print: Print, trade: TradeEvent): boolean {
  return SIDES.some((side) => print[side] === trade[side] && (isOrder(print[side]) || isNear(print, trade)));
}
