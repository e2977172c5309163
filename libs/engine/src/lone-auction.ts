import { SIDES, type AimMessage, type Cents, type ComplexMessage, type Message, type Micros, type Side } from '#market';
import type { Assumption } from '#rules';
import { beginAim } from './aim/entry.js';
import { addToLevel, removeFromLevel } from './book/levels.js';
import { bookOf, isSeriesBook } from './book/markets.js';
import { acceptOrder, registerOrder } from './book/orders.js';
import { restingIn } from './book/queue.js';
import { firmQuote } from './book/quotes.js';
import { ClassEngine } from './class-engine.js';
import type { Emit } from './class-market.js';
import type { CoaAuction } from './coa/coa-auction.js';
import { beginCoa } from './coa/entry.js';
import { inNormalForm, strategyBookOf } from './complex/strategy.js';
import { openingState, type Opening } from './day.js';
import type { Auction, Book, Order, Resting as Placed, SeriesBook } from './state.js';
import type { Resting } from './views.js';

export interface Standing extends Resting {
  readonly isQuote: boolean;
  /** Its place among all that the class's books have held; lower is earlier. */
  readonly place: number;
}

/** One series or strategy as it really stood, oldest first on each side. */
export interface StandingBook extends Readonly<Record<Side, readonly Standing[]>> {
  readonly instrument: string | ComplexMessage['legs'];
  readonly away: Readonly<Record<Side, Cents | null>>;
  /** Of a leg: an auction of its own is running. */
  readonly isInAuction: boolean;
}

/** The books at one moment, whose `place` is after all that stands in them. */
export interface Moment {
  readonly place: number;
  readonly books: readonly StandingBook[];
}

/** Room for the places that one message gives out. */
const PLACES_APART = 1024;

/**
 * The engine, for one auction alone. Before each message it is told how the books really stood, so
 * nothing that it would have done otherwise carries over. Its timers fire only when it is told.
 */
export class LoneAuction extends ClassEngine {
  private readonly orders = new Map<string, Order>();
  /** Until a message has touched the books, they need not be laid out again. */
  private laidOut: readonly StandingBook[] = [];

  constructor(
    private readonly id: string,
    opening: Opening,
    emit: Emit,
    assume: (assumption: Assumption) => void,
  ) {
    super(openingState(opening), emit, assume);
  }

  private get auction(): Auction | undefined {
    return this.state.auctions.get(this.id);
  }

  /** When its timer is due, while it runs. */
  get due(): Micros | null {
    return this.auction?.timer?.due ?? null;
  }

  /** 6.53C(d)(viii)(2): the orders that have joined it. */
  joined(): string[] {
    return ((this.auction as Partial<CoaAuction> | undefined)?.joined ?? []).map(({ party }) => party);
  }

  /** The responses that stand, for no order but themselves. */
  responses(): Resting[] {
    return [...(this.auction?.responses.values() ?? [])]
      .filter(({ represents }) => represents === null)
      .map(({ party, firm, origin, price, qty }) => ({ party, firm, origin, price, qty }));
  }

  /** Gives it a message that the exchange accepted. `mayMakeMarkets` overrules the list of appointments. */
  take(message: Message, moment: Moment, mayMakeMarkets: boolean): void {
    const { state } = this;
    this.layOut(moment, message.ts);
    // An order's price was for the exchange to refuse. Only the auction's own increments are tested here.
    if ((message.type === 'order' || message.type === 'quote') && state.settings.tick !== 'penny')
      state.settings = { ...state.settings, tick: 'penny' };
    if (mayMakeMarkets && 'firm' in message && typeof message.firm === 'string')
      state.firms.set(message.firm, { group: message.firm, appointed: true });
    this.run(message);
    if (message.type !== 'response') this.laidOut = [];
  }

  /** Starts an AIM auction that the rules would have refused, so that the rest of it can be judged. */
  startAnyway(message: AimMessage, stop: Cents): void {
    beginAim(this.hybrid, message, stop);
  }

  /** 6.53C(d)(viii)(3): the balance of an order that ended one COA starts the next, with no new test. */
  startAgain(message: ComplexMessage, moment: Moment): void {
    const terms = inNormalForm(message);
    this.layOut(moment, message.ts);
    beginCoa(
      this.hybrid,
      acceptOrder(this.hybrid, strategyBookOf(this.state, terms.legs), terms, message.tif),
      message.durationMs,
    );
  }

  expire(ts: Micros, moment: Moment): void {
    const { auction, hybrid } = this;
    this.layOut(moment, ts);
    if (auction) hybrid.mechanismOf(auction).expire(hybrid, auction);
  }

  private layOut({ place, books }: Moment, ts: Micros): void {
    const { state } = this;
    books.forEach((standing, index) => {
      const { instrument, away, isInAuction } = standing;
      const book = typeof instrument === 'string' ? bookOf(state, instrument) : strategyBookOf(state, instrument);
      if (SIDES.some((side) => standing[side] !== this.laidOut[index]?.[side])) this.refill(book, standing);
      if (!isSeriesBook(book)) return;
      Object.assign(book.away, away);
      // Nobody has looked at these books for complex orders that can trade, so any quote is a reason to.
      book.largestRatio = Infinity;
      // A leg's own auction is not run here. All that matters of it is that there is one.
      if (books.length > 1) book.auction = isInAuction ? ({} as Auction) : null;
    });
    this.laidOut = books;
    state.now = ts;
    state.sequence = Math.max(state.sequence, place * PLACES_APART);
  }

  private refill(book: Book, standing: StandingBook): void {
    for (const level of [...book.levels.buy, ...book.levels.sell])
      for (const one of restingIn(level)) this.takeOff(one);
    for (const side of SIDES) {
      for (const one of standing[side]) {
        const interest = one.isQuote ? firmQuote(book as SeriesBook, one.firm)[side] : this.orderOf(book, side, one);
        if (interest)
          addToLevel(Object.assign(interest, { price: one.price, qty: one.qty, time: one.place * PLACES_APART }));
      }
    }
  }

  private takeOff(one: Placed): void {
    removeFromLevel(one);
    if (one.kind === 'quote') return;
    // Responses and Original Quoters hold on to an order, so the same one must come back.
    this.orders.set(one.party, one);
    this.state.ids.set(one.party, null);
    one.qty = 0;
  }

  private orderOf(book: Book, side: Side, { party: id, firm, origin, price, qty }: Standing): Order | null {
    const { hybrid, state } = this;
    const { sequence } = state;
    const order =
      hybrid.order(id) ??
      this.orders.get(id) ??
      registerOrder(hybrid, book, { id, firm, origin, side, price, qty }, 'day');
    state.sequence = sequence;
    if (order.place === 'auction') return null;
    order.place = 'book';
    this.orders.set(id, order);
    state.ids.set(id, order);
    return order;
  }
}
