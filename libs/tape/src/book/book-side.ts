import type { Resting, Standing } from '#engine';
import { improvement, type Cents, type Side } from '#market';

/** What rests on one side of one series or strategy. */
export class BookSide {
  best: Cents | null = null;
  /** By party, oldest first. */
  private readonly standing = new Map<string, Standing>();
  /** How many rest at each price. */
  private readonly levels = new Map<Cents, number>();

  private listed: readonly Standing[] | null = null;

  constructor(private readonly side: Side) {}

  of(party: string): Standing | undefined {
    return this.standing.get(party);
  }

  add(one: Standing): void {
    const { party, price } = one;
    this.remove(party);
    this.standing.set(party, one);
    this.listed = null;
    this.levels.set(price, (this.levels.get(price) ?? 0) + 1);
    if (this.isBetter(price, this.best)) this.best = price;
  }

  /** A complex order's units are `ratio` contracts each, and may trade in pieces that are not whole units. */
  reduce(party: string, contracts: number, ratio: number = 1): void {
    const one = this.standing.get(party);
    if (!one) return;
    const qty = unitsLeft(one.qty, contracts, ratio);
    this.listed = null;
    if (qty > 0) this.standing.set(party, { ...one, qty });
    else this.remove(party);
  }

  /** Oldest first. It is the same list until something changes. */
  list(): readonly Standing[] {
    return (this.listed ??= [...this.standing.values()].map((one) =>
      Number.isInteger(one.qty) ? one : { ...one, qty: Math.ceil(one.qty) },
    ));
  }

  remove(party: string): void {
    const price = this.standing.get(party)?.price;
    if (price === undefined) return;
    this.standing.delete(party);
    this.listed = null;
    const left = (this.levels.get(price) ?? 0) - 1;
    if (left > 0) this.levels.set(price, left);
    else this.levels.delete(price);
    if (left === 0 && price === this.best) this.best = this.bestOf(this.levels.keys());
  }

  withdrawQuotes(): void {
    for (const { party, isQuote } of this.standing.values()) if (isQuote) this.remove(party);
  }

  bestQuote(): Cents | null {
    return this.bestOf([...this.standing.values()].filter(({ isQuote }) => isQuote).map(({ price }) => price));
  }

  atTop(): Standing[] {
    return [...this.standing.values()].filter(({ price }) => price === this.best);
  }

  /** Best price first, and by time within a price. */
  depth(): Resting[] {
    return [...this.standing.values()]
      .sort((a, b) => improvement(this.side, a.price, b.price))
      .map(({ party, firm, origin, price, qty }) => ({ party, firm, origin, price, qty }));
  }

  private bestOf(prices: Iterable<Cents>): Cents | null {
    let best: Cents | null = null;
    for (const price of prices) if (this.isBetter(price, best)) best = price;
    return best;
  }

  private isBetter(price: Cents, than: Cents | null): boolean {
    return than === null || improvement(this.side, than, price) > 0;
  }
}

export function unitsLeft(units: number, contracts: number, ratio: number): number {
  return (Math.round(units * ratio) - contracts) / ratio;
}
