import { entryOf } from '#base';
import {
  normalForm,
  isQuoteParty,
  quoteParty,
  strategyName,
  type CarriedOrder,
  type Depth,
  type Market,
  type StandingBook,
} from '#engine';
import {
  betterFor,
  type Cents,
  type ComplexMessage,
  CORRECTED,
  type Leg,
  type Message,
  onSide,
  opposite,
  type OrderMessage,
  type Origin,
  type QuoteMessage,
  reaches,
  type Side,
  SIDES,
  type TapeEvent,
  type TapeOrderEvent,
  type TapeStart,
  type TapeTrade,
} from '#market';
import { BookSide, type QuoteSide } from './book-side.js';

interface Book extends Record<Side, BookSide> {
  away: Record<Side, Cents | null>;
  /** By firm. */
  readonly quotes: Map<string, Record<Side, QuoteSide>>;
  /** The quotes that have traded otherwise than they stood, until each is sent again. */
  readonly contradicted: Set<string>;
}

interface KnownOrder {
  readonly instrument: string;
  readonly side: Side;
  readonly origin: Origin;
  /** Of a complex order: the leg whose trades count its units. */
  readonly leg: Leg | undefined;
}

/** 6.13A(b): while a SAL auction runs, the quotes that stopped the order may not fade. */
interface Stop {
  readonly auction: string;
  readonly side: Side;
  readonly firms: readonly string[];
  readonly held: Map<string, QuoteMessage>;
}

const newBook = (): Book => ({
  buy: new BookSide('buy'),
  sell: new BookSide('sell'),
  away: { buy: null, sell: null },
  quotes: new Map(),
  contradicted: new Set(),
});
const EMPTY = newBook();

/** A class's book as its tape shows it. It matches nothing: only an event takes size away. */
export class PassiveBook {
  private readonly books = new Map<string, Book>();
  private readonly orders = new Map<string, KnownOrder>();
  /** By response, the order that it represents. */
  private readonly represented = new Map<string, string>();
  /** By series. */
  private readonly stops = new Map<string, Stop>();
  /** The orders that HAL is exposing. */
  private readonly exposed = new Set<string>();
  /** 6.14(e)(ii): those of which a part was booked meanwhile. The auction's fills are of the other part. */
  private readonly split = new Set<string>();
  private places = 0;
  /** The last order, whose acceptance follows. */
  private arriving: OrderMessage | ComplexMessage | null = null;
  /** A message and its views ask for the same book several times running. */
  private latest = { instrument: '', book: undefined as Book | undefined };
  /** Quotes that have yet to take effect, and the auction whose last trades come before them. */
  private readonly due: QuoteMessage[] = [];
  private dueAfter: string | null = null;

  constructor(carried: readonly CarriedOrder[]) {
    for (const { id, firm, origin, side, price, qty, instrument, place } of carried) {
      this.orders.set(id, knownOrder(instrument, side, origin));
      if (place === 'book') this.rest({ id, firm, price, qty });
    }
  }

  market(series: string): Market {
    const { buy, sell, away } = this.find(series) ?? EMPTY;
    return {
      bid: buy.best,
      ask: sell.best,
      nationalBid: buy.best === null ? away.buy : betterFor('sell', buy.best, away.buy),
      nationalAsk: sell.best === null ? away.sell : betterFor('buy', sell.best, away.sell),
    };
  }

  /** A quote that the record shows to be out of date, if there is one. */
  contradicted(series: string): string | undefined {
    return this.books.get(series)?.contradicted.values().next().value;
  }

  away(series: string): StandingBook['away'] {
    return (this.books.get(series) ?? EMPTY).away;
  }

  /** What rests in a series or a strategy. */
  depth(instrument: string): Depth {
    const { buy, sell } = this.books.get(instrument) ?? EMPTY;
    return { buy: buy.depth(), sell: sell.depth() };
  }

  /** All of a series or a strategy, for the engine to go on from. */
  standing(name: string): Pick<StandingBook, Side | 'away'> {
    const { buy, sell, away } = this.books.get(name) ?? EMPTY;
    return { buy: buy.list(), sell: sell.list(), away };
  }

  /** A place that is after all that stands now, and before all that is to come. */
  nextPlace(): number {
    return ++this.places;
  }

  /** 6.13A(b), 6.14(b): firms with an order at the top of the other side. 6.53C(d)(iii): of either side. */
  firmsAtTop({ series, strategy, side }: Pick<TapeStart, 'series' | 'strategy'> & { side: Side }): string[] {
    const book = this.books.get(series ?? strategy ?? '') ?? EMPTY;
    const orders =
      series === null
        ? [...book.buy.ordersAtTop(), ...book.sell.ordersAtTop()]
        : onSide(book, opposite(side)).ordersAtTop();
    return orders.length === 0 ? [] : [...new Set(orders.map(({ firm }) => firm))];
  }

  /** A message has come, and its events follow. */
  take(message: Message): void {
    const { type } = message;
    this.arriving = type === 'order' || type === 'complex' ? message : null;
    if (type === 'quote') this.due.push(message);
    else if (type === 'away') this.bookOf(message.series).away = { buy: message.bid, sell: message.ask };
    else if (type === 'response' && message.forOrder !== null) this.represented.set(message.id, message.forOrder);
  }

  event(event: TapeEvent): void {
    const { type } = event;
    if (type === 'rejected') {
      this.due.length = 0;
      return;
    }
    // 6.14(d)(iii): the exposed order trades with a fading quote as it stood.
    if (type === 'auction_ended' && event.reason === 'quote_fade') this.dueAfter = event.auction;
    if (this.due.length > 0 && (!isOfAuction(event, this.dueAfter) || this.needsDueQuote(event))) this.settle();
    if (type === 'booked' && event.id === this.dueAfter) this.dueAfter = null;

    if (type === 'accepted') this.accept(event);
    else if (type === 'booked') this.rest(event);
    else if (type === 'cancelled' || type === 'lapsed') this.reduce(event.id, event.qty);
    else if (type === 'trade' && event.basis !== CORRECTED) for (const side of SIDES) this.fill(event, side);
    else if (type === 'halted') this.halt(event.series);
    else if (type === 'auction_started') this.start(event);
    else if (type === 'auction_ended') this.release(event.series ?? '', event.auction);
  }

  /** What came before has run its course. */
  settle(): void {
    this.dueAfter = null;
    while (this.due.length > 0) {
      const quote = this.due.shift() as QuoteMessage;
      if (!this.hold(quote)) this.quote(quote);
    }
  }

  /** A record does not say that an auction's order was booked. A fill that no standing quote could give shows that it was. */
  private needsDueQuote(event: TapeEvent): boolean {
    if (event.type !== 'trade' || event.row === undefined || event.auction !== null) return false;
    const book = this.bookOf(event.series ?? '');
    const isDue = (party: string): boolean => this.due.some(({ firm }) => quoteParty(firm) === party);
    return SIDES.some((side) => isDue(event[side]) && book[side].quoteOf(event[side])?.price !== event.price);
  }

  private find(instrument: string): Book | undefined {
    const { latest } = this;
    if (latest.instrument !== instrument || !latest.book) {
      latest.instrument = instrument;
      latest.book = this.books.get(instrument);
    }
    return latest.book;
  }

  private bookOf(instrument: string): Book {
    return this.find(instrument) ?? entryOf(this.books, instrument, newBook);
  }

  private accept({ id, series, side }: TapeOrderEvent): void {
    const { arriving: message } = this;
    if (!message) return;
    this.orders.set(id, knownOrder(message.type === 'complex' ? message.legs : (series ?? ''), side, message.origin));
  }

  private rest({ id, firm, price, qty }: Pick<TapeOrderEvent, 'id' | 'firm' | 'price' | 'qty'>): void {
    const order = this.orders.get(id);
    if (!order || price === null) return;
    if (this.exposed.has(id)) this.split.add(id);
    onSide(this.bookOf(order.instrument), order.side).add({
      party: id,
      firm,
      origin: order.origin,
      price,
      qty,
      isQuote: false,
      place: this.nextPlace(),
    });
  }

  private reduce(id: string, qty: number, ratio: number = 1): void {
    const order = this.orders.get(id);
    if (order) onSide(this.find(order.instrument) ?? EMPTY, order.side).reduce(id, qty, ratio);
  }

  private fill(trade: TapeTrade, side: Side): void {
    const party = onSide(trade, side);
    const id = this.represented.get(party) ?? party;
    if (trade.row !== undefined && isQuoteParty(id)) this.checkQuote(trade, side);
    if (trade.auction === id && this.split.has(id)) return;
    const leg = this.orders.get(id)?.leg;
    if (!leg) onSide(this.find(trade.series ?? '') ?? EMPTY, side).reduce(id, trade.qty);
    else if (leg.series === trade.series) this.reduce(id, trade.qty, leg.ratio);
  }

  private checkQuote(trade: TapeTrade, side: Side): void {
    const { series, price, qty, [side]: party } = trade;
    const book = this.bookOf(series ?? '');
    const quote = book[side].quoteOf(party);
    if (!quote || quote.qty < qty || !reaches(side, quote.price, price)) book.contradicted.add(party);
  }

  private quote({ series, firm, bid, bidSize, ask, askSize }: QuoteMessage): void {
    const book = this.bookOf(series);
    const { buy, sell } = book.quotes.get(firm) ?? firstQuote(book, firm);
    if (book.contradicted.size > 0) book.contradicted.delete(buy.party);
    // A side sent again as it rests keeps its place. Both old sides go first, so that a firm never meets itself.
    if (buy.price !== bid || buy.qty !== bidSize) book.buy.withdraw(buy);
    if (sell.price !== ask || sell.qty !== askSize) book.sell.withdraw(sell);
    if (buy.price === null && bid !== null)
      book.buy.show(buy, shownAt('buy', bid, book.sell), bidSize, this.nextPlace());
    if (sell.price === null && ask !== null)
      book.sell.show(sell, shownAt('sell', ask, book.buy), askSize, this.nextPlace());
  }

  private halt(series: string | null): void {
    for (const [instrument, book] of series === null ? this.books : [[series, this.bookOf(series)] as const]) {
      for (const side of SIDES) book[side].withdrawQuotes();
      this.stops.delete(instrument);
    }
  }

  private start({ auction, mechanism, series, side }: TapeStart): void {
    if (mechanism === 'hal') this.exposed.add(auction);
    if (mechanism !== 'sal' || series === null || side === null) return;
    const far = onSide(this.bookOf(series), opposite(side));
    this.stops.set(series, { auction, side, firms: far.quotersAtTop(), held: new Map() });
  }

  private hold(quote: QuoteMessage): boolean {
    const stop = this.stops.size > 0 ? this.stops.get(quote.series) : undefined;
    if (!stop?.firms.includes(quote.firm)) return false;
    stop.held.delete(quote.firm);
    const standing = this.bookOf(quote.series)[opposite(stop.side)].quoteOf(quoteParty(quote.firm));
    const [price, size] = stop.side === 'buy' ? [quote.ask, quote.askSize] : [quote.bid, quote.bidSize];
    if (!standing || (reaches(stop.side, standing.price, price) && size >= standing.qty)) return false;
    stop.held.set(quote.firm, { ...quote });
    return true;
  }

  private release(series: string, auction: string): void {
    this.exposed.delete(auction);
    const stop = this.stops.get(series);
    if (stop?.auction !== auction) return;
    this.stops.delete(series);
    this.due.push(...stop.held.values());
    this.dueAfter = auction;
  }
}

function knownOrder(instrument: string | readonly Leg[], side: Side, origin: Origin): KnownOrder {
  return typeof instrument === 'string'
    ? { instrument, side, origin, leg: undefined }
    : { instrument: strategyName(instrument), side, origin, leg: normalForm(instrument).legs[0] };
}

function firstQuote(book: Book, firm: string): Record<Side, QuoteSide> {
  const party = quoteParty(firm);
  const sides = { buy: book.buy.newQuote(party, firm), sell: book.sell.newQuote(party, firm) };
  book.quotes.set(firm, sides);
  return sides;
}

/** 6.45A(d): a bid that reaches another firm's quote locks it, at that offer. */
function shownAt(side: Side, limit: Cents, other: BookSide): Cents {
  return betterFor(side, limit, other.bestQuote);
}

function isOfAuction(event: TapeEvent, auction: string | null): boolean {
  if (auction === null) return false;
  if (event.type === 'trade') return [event.auction, event.buy, event.sell].includes(auction);
  if (event.type === 'auction_ended') return event.auction === auction;
  return event.type === 'lapsed' || ('id' in event && event.id === auction);
}
