import { direction, SIDES, type Cents, type EngineEvent, type RoutedEvent, type Side } from '#market';
import { byRank, type Weighted } from '../dice.js';
import { BROKERS, nextTick, onTick, subjectOf, type ListedSeries } from '../listings.js';
import { dollars, type Draft, type Simulation } from '../simulation.js';

export const COMPLEX_PREFIX = 'C';

const BROKERS_BY_FLOW = byRank(BROKERS);
const SMALL_SIZES: Weighted<number> = [
  [1, 18],
  [2, 13],
  [3, 7],
  [4, 5],
  [5, 17],
  [10, 20],
  [15, 4],
  [20, 9],
  [25, 4],
  [30, 3],
];
const LARGE_SIZES: Weighted<number> = [
  [50, 40],
  [60, 6],
  [75, 8],
  [100, 28],
  [150, 6],
  [200, 7],
  [250, 3],
  [500, 2],
];

/** Three seconds, and the longest auction that could hold an order back. */
const KEPT_APART = 7_000_000;

interface LastOrder {
  readonly at: number;
  readonly isHouse: boolean;
}

/** Ordinary orders, their cancels, and the floor's fills of those that were routed. */
export class Brokers {
  /** What is left of each order that is resting or routed. */
  private readonly open = new Map<string, number>();
  private readonly lastOrders = new Map<string, LastOrder>();

  constructor(
    private readonly simulation: Simulation,
    private readonly seriesBySymbol: ReadonlyMap<string, ListedSeries>,
  ) {
    simulation.onEvent((event) => {
      this.follow(event);
    });
  }

  size(large: boolean): number {
    return this.simulation.dice.weighted(large ? LARGE_SIZES : SMALL_SIZES);
  }

  /** The largest send most. */
  anyFirm(among: readonly string[] = BROKERS): string {
    return this.simulation.dice.weighted(
      among === BROKERS ? BROKERS_BY_FLOW : BROKERS_BY_FLOW.filter(([firm]) => among.includes(firm)),
    );
  }

  accountAt(firm: string): string {
    return `${firm}-${this.simulation.dice.between(1000, 9999)}`;
  }

  /** Whose order it is. An honest group keeps its own orders and its customers' apart in a class, for 6.45A.01. */
  sender(root: string, firm: string, houseChance: number): Draft {
    const isHouse = this.isQuiet(root, firm)
      ? this.simulation.dice.chance(houseChance)
      : (this.lastOrder(root, firm)?.isHouse ?? false);
    this.lastOrder(root, firm, isHouse);
    return isHouse
      ? { firm, origin: 'broker_dealer', account: `${firm}-HOUSE` }
      : { firm, account: this.accountAt(firm) };
  }

  isQuiet(root: string, firm: string): boolean {
    return this.simulation.now - (this.lastOrder(root, firm)?.at ?? 0) > KEPT_APART;
  }

  /** The last order of the firm's group in the class; given `isHouse`, one is noted first. */
  lastOrder(root: string, firm: string, isHouse?: boolean): LastOrder | undefined {
    const key = `${root} ${subjectOf(firm)}`;
    if (isHouse !== undefined) this.lastOrders.set(key, { at: this.simulation.now, isHouse });
    return this.lastOrders.get(key);
  }

  /** For the firm's own account, and marked so. `null` while its group's customers are trading the class. */
  ownOrder(series: ListedSeries, side: Side, price: Cents | null, firm: string): Draft | null {
    if (price === null || !this.mayTrade(series, firm, true)) return null;
    const origin = series.listing.makers.includes(firm) ? 'market_maker' : 'broker_dealer';
    return { ...this.order(series, side, price, firm), origin };
  }

  /** `null` while the firm's group is trading the class for itself. */
  customerOrder(series: ListedSeries, side: Side, price: Cents | null, firm: string): Draft | null {
    return price !== null && this.mayTrade(series, firm, false) ? this.order(series, side, price, firm) : null;
  }

  /** A tick better than the national best on `side`, if that leaves the market unlocked. */
  priceInside(series: ListedSeries, side: Side): Cents | null {
    const { nationalNear: near, nationalFar: far } = this.simulation.view(series, side);
    if (near === null || far === null) return null;
    const price = nextTick(series, near, direction(side));
    return direction(side) * (far - price) > 0 ? price : null;
  }

  /** `null` unless some of the order is resting or routed. */
  cancel(series: ListedSeries, id: unknown): Draft | null {
    return typeof id === 'string' && this.open.has(id) ? { type: 'cancel', series: series.symbol, id } : null;
  }

  /** An order that takes the offer. */
  taking(series: ListedSeries, side: Side, firm: string): Draft | null {
    const { far } = this.simulation.view(series, side);
    return far === null ? null : this.order(series, side, far, firm);
  }

  /** An order of any kind: one that takes the offer, joins or betters the bid, or waits behind it. */
  anyOrder(series: ListedSeries): Draft | null {
    const { dice } = this.simulation;
    const side = dice.pick(SIDES);
    const { near, far } = this.simulation.view(series, side);
    if (near === null || far === null) return null;
    const way = direction(side);
    const price = dice.weighted([
      [null, 18],
      [far, 37],
      [nextTick(series, near, way), 12],
      [near, 18],
      [onTick(series, near - way * dice.between(1, 25), way === 1 ? -1 : 1), 15],
    ]);
    if (price !== null && price <= 0) return null;
    const tif = dice.weighted([
      [undefined, 90],
      ['ioc', 6],
      [price === null ? undefined : 'gtc', 4],
    ]);
    return { ...this.order(series, side, price), tif, manual: dice.chance(0.01) || undefined };
  }

  order(series: ListedSeries, side: Side, price: Cents | null, firm: string = this.anyFirm()): Draft {
    const { simulation } = this;
    const sender = this.sender(series.class, firm, 0.15);
    const qty = this.size(simulation.dice.chance('origin' in sender ? 0.4 : 0.1));
    return {
      type: 'order',
      series: series.symbol,
      id: simulation.newId('O'),
      ...sender,
      side,
      qty,
      price: dollars(price),
    };
  }

  /** If so, it is noted, and `sender` then gives that kind of order. */
  private mayTrade({ class: root }: ListedSeries, firm: string, isHouse: boolean): boolean {
    if (!this.isQuiet(root, firm) && this.lastOrder(root, firm)?.isHouse !== isHouse) return false;
    this.lastOrder(root, firm, isHouse);
    return true;
  }

  private follow(event: EngineEvent): void {
    if (event.type === 'trade' || event.type === 'complex_trade') {
      // A complex order's size is in units, so the trades of its legs do not count against it.
      const counts = (id: string): boolean => event.type === 'complex_trade' || !id.startsWith(COMPLEX_PREFIX);
      for (const id of [event.buy, event.sell]) if (counts(id)) this.reduce(id, event.qty);
    } else if (event.type === 'cancelled' || event.type === 'lapsed' || event.type === 'linkage_fill') {
      this.reduce(event.id, event.qty);
    } else if (event.type === 'routed') {
      this.open.set(event.id, event.qty);
      this.simulation.plan(2000, 20_000, () => this.routedFill(event));
    } else if (event.type === 'booked') {
      const { id, series, class: root } = event;
      const cancel = { type: 'cancel', ...(series === null ? { class: root } : { series }), id };
      this.open.set(id, event.qty);
      if (this.simulation.dice.chance(0.7))
        this.simulation.plan(3000, 240_000, () => (this.open.has(id) ? cancel : null));
    }
  }

  private reduce(id: string, qty: number): void {
    const left = (this.open.get(id) ?? 0) - qty;
    if (left > 0) this.open.set(id, left);
    else this.open.delete(id);
  }

  private routedFill({ id, series, side, price: limit }: RoutedEvent): Draft | null {
    const listed = this.seriesBySymbol.get(series ?? '');
    const qty = this.open.get(id);
    const price = limit ?? (listed ? this.simulation.view(listed, side).nationalFar : null);
    return qty === undefined || price === null ? null : { type: 'routed_fill', series, id, qty, price: dollars(price) };
  }
}
