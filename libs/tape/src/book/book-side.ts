import { isQuoteParty, type Resting, type Standing } from '#engine';
import { improvement, type Cents, type Side } from '#market';

/** One side of a firm's quote. Each new quote overwrites it, and it stands only while it has a price. */
export interface QuoteSide {
  readonly party: string;
  readonly firm: string;
  price: Cents | null;
  qty: number;
  place: number;
}

/** What rests on one side of one series or strategy. */
export class BookSide {
  best: Cents | null = null;
  bestQuote: Cents | null = null;
  private bestOrder: Cents | null = null;
  /** Few firms quote, and they move all day. So they are gone through, and no table follows them. */
  private readonly quotes: QuoteSide[] = [];
  /** By party, oldest first. */
  private readonly orders = new Map<string, Standing>();
  /** How many orders rest at each price. */
  private readonly levels = new Map<Cents, number>();

  private listed: readonly Standing[] | null = null;

  constructor(private readonly side: Side) {}

  /** For a firm's first quote here. */
  newQuote(party: string, firm: string): QuoteSide {
    const quote = { party, firm, price: null, qty: 0, place: 0 };
    this.quotes.push(quote);
    return quote;
  }

  quoteOf(party: string): Standing | undefined {
    const quote = this.quotes.find((one) => one.party === party);
    return quote?.price === null ? undefined : quote && asStanding(quote);
  }

  /** Puts up a quote that does not stand. */
  show(quote: QuoteSide, price: Cents, qty: number, place: number): void {
    quote.price = price;
    quote.qty = qty;
    quote.place = place;
    if (this.isBetter(price, this.bestQuote)) this.bestQuote = price;
    this.noteChange();
  }

  withdraw(quote: QuoteSide): void {
    const { price } = quote;
    if (price === null) return;
    quote.price = null;
    if (price === this.bestQuote) this.bestQuote = this.nextBestQuote(price);
    this.noteChange();
  }

  withdrawQuotes(): void {
    for (const quote of this.quotes) this.withdraw(quote);
  }

  add(order: Standing): void {
    const { party, price } = order;
    this.remove(party);
    this.orders.set(party, order);
    this.levels.set(price, (this.levels.get(price) ?? 0) + 1);
    if (this.isBetter(price, this.bestOrder)) this.bestOrder = price;
    this.noteChange();
  }

  /** A complex order's units are `ratio` contracts each, and may trade in pieces that are not whole units. */
  reduce(party: string, contracts: number, ratio: number = 1): void {
    const order = this.orders.get(party);
    if (!order) {
      if (isQuoteParty(party)) this.reduceQuote(party, contracts);
      return;
    }
    const { firm, origin, price, isQuote, place } = order;
    const qty = unitsLeft(order.qty, contracts, ratio);
    this.listed = null;
    if (qty > 0) this.orders.set(party, { party, firm, origin, price, qty, isQuote, place });
    else this.remove(party);
  }

  /** Oldest first. It is the same list until something changes. */
  list(): readonly Standing[] {
    return (this.listed ??= this.all().map((one) =>
      Number.isInteger(one.qty) ? one : { ...one, qty: Math.ceil(one.qty) },
    ));
  }

  /** The firms whose quotes are at the best price. */
  quotersAtTop(): string[] {
    return this.quotes.filter(({ price }) => price !== null && price === this.best).map(({ firm }) => firm);
  }

  /** Oldest first. */
  ordersAtTop(): Standing[] {
    return this.bestOrder === this.best ? [...this.orders.values()].filter(({ price }) => price === this.best) : [];
  }

  /** Best price first, and by time within a price. */
  depth(): Resting[] {
    return this.all()
      .sort((a, b) => improvement(this.side, a.price, b.price))
      .map(({ party, firm, origin, price, qty }) => ({ party, firm, origin, price, qty }));
  }

  private all(): Standing[] {
    const quotes = this.quotes.filter(({ price }) => price !== null).map(asStanding);
    return [...this.orders.values(), ...quotes].sort((a, b) => a.place - b.place);
  }

  private reduceQuote(party: string, contracts: number): void {
    const quote = this.quotes.find((one) => one.party === party);
    if (!quote || quote.price === null) return;
    this.listed = null;
    if ((quote.qty -= contracts) <= 0) this.withdraw(quote);
  }

  private remove(party: string): void {
    const price = this.orders.get(party)?.price;
    if (price === undefined) return;
    this.orders.delete(party);
    const left = (this.levels.get(price) ?? 0) - 1;
    if (left > 0) this.levels.set(price, left);
    else this.levels.delete(price);
    if (left === 0 && price === this.bestOrder) this.bestOrder = this.bestOf(this.levels.keys());
    this.noteChange();
  }

  private noteChange(): void {
    const { bestOrder, bestQuote } = this;
    this.best = bestOrder !== null && this.isBetter(bestOrder, bestQuote) ? bestOrder : bestQuote;
    this.listed = null;
  }

  /** None is better than `last`, and mostly another firm is still there. */
  private nextBestQuote(last: Cents): Cents | null {
    let best: Cents | null = null;
    for (const { price } of this.quotes) {
      if (price === last) return price;
      if (price !== null && this.isBetter(price, best)) best = price;
    }
    return best;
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

function asStanding({ party, firm, price, qty, place }: QuoteSide): Standing {
  return { party, firm, origin: 'market_maker', price: price as Cents, qty, isQuote: true, place };
}

export function unitsLeft(units: number, contracts: number, ratio: number): number {
  return (Math.round(units * ratio) - contracts) / ratio;
}
