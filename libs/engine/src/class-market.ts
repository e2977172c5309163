import { invariant } from '#base';
import {
  MICROS_PER_MS,
  type Cents,
  type EngineEvent,
  type MechanismName,
  type Micros,
  type OrderEvent,
  type QuoteMessage,
  type RejectReason,
  type ResponseMessage,
  type Side,
} from '#market';
import type { Assumption } from '#rules';
import type { Auction, Book, ClassState, Order, Response, SimpleOrder, Timer } from './state.js';

export type Emit = (event: EngineEvent) => void;

/** What a quote did to the book. */
export interface QuoteEffect {
  /** The side of the quote that locked the market, if one did. */
  readonly locked: Side | null;
  /** Where its new sides now rest; `null` for a side that is unchanged, filled or withdrawn. */
  readonly rested: Record<Side, Cents | null>;
}

/**
 * An auction as a part that plugs into the book. The book calls these hooks and knows nothing else
 * of any auction.
 */
export interface Mechanism<A extends Auction = Auction> {
  readonly name: MechanismName;
  /** Whether the auctioned order, and responses, can be cancelled while it runs. */
  readonly cancellable: Readonly<Record<'order' | 'response', boolean>>;
  /** May take an order for auction before it meets the book. */
  takeArrival?(hybrid: ClassMarket, order: SimpleOrder): boolean;
  /** May take for auction what the book could not fill. */
  takeRemainder?(hybrid: ClassMarket, order: SimpleOrder): boolean;
  /** Takes a response to a running auction, or says why not. */
  respond(hybrid: ClassMarket, auction: A, message: ResponseMessage): RejectReason | null;
  /** The auction's timer has run out. */
  expire(hybrid: ClassMarket, auction: A): void;
  /** Trading is halted in the auction's series, or in one of its legs. */
  halt(hybrid: ClassMarket, auction: A): void;
  /** An unrelated order has come to the auction's series. What is left of it goes on when `proceed` is called. */
  meetOrder?(hybrid: ClassMarket, auction: A, order: SimpleOrder, proceed: () => void): void;
  /** A quote has come to the auction's series. It takes effect when `apply` is called. */
  meetQuote?(hybrid: ClassMarket, auction: A, message: QuoteMessage, apply: () => QuoteEffect): void;
}

/** One class's share of the Hybrid System: its state, its clock, and the way out for its events. */
export class ClassMarket {
  /** Books that the current message or timer has changed. */
  readonly touched: Book[];
  /** When the next timer is due; `Infinity` if none is set. */
  nextDue: Micros = Infinity;

  constructor(
    readonly state: ClassState,
    readonly emit: Emit,
    readonly mechanisms: readonly Mechanism[],
    /** Called wherever the outcome turns on a reading that the filings do not settle. */
    readonly assume: (assumption: Assumption) => void = (): void => undefined,
  ) {
    this.touched = [...state.books.values(), ...state.strategies.values()].filter(({ touched }) => touched);
    this.noteNextDue();
  }

  nextTime(): number {
    return ++this.state.sequence;
  }

  mechanismOf(auction: Auction): Mechanism {
    const mechanism = this.mechanisms.find(({ name }) => name === auction.mechanism);
    invariant(mechanism, 'a running auction has a mechanism');
    return mechanism;
  }

  touch(book: Book): void {
    if (!book.touched) this.touched.push(book);
    book.touched = true;
  }

  /** The order with this id, if it has size left. */
  order(id: string): Order | null {
    const holder = this.state.ids.get(id);
    return holder?.kind === 'order' ? holder : null;
  }

  isAppointed(firm: string): boolean {
    return this.state.firms.get(firm)?.appointed ?? false;
  }

  areAffiliated(a: string, b: string): boolean {
    const { firms } = this.state;
    return (firms.get(a)?.group ?? a) === (firms.get(b)?.group ?? b);
  }

  after(ms: number): Micros {
    return this.state.now + ms * MICROS_PER_MS;
  }

  setTimer(timer: Timer): Timer {
    const { timers } = this.state;
    const place = timers.findLastIndex(({ due }) => due <= timer.due) + 1;
    if (place === timers.length) timers.push(timer);
    else timers.splice(place, 0, timer);
    this.noteNextDue();
    return timer;
  }

  clearTimer(timer: Timer | null): void {
    const { timers } = this.state;
    const index = timer ? timers.indexOf(timer) : -1;
    if (index < 0) return;
    if (index === 0) timers.shift();
    else timers.splice(index, 1);
    this.noteNextDue();
  }

  private noteNextDue(): void {
    const { timers } = this.state;
    this.nextDue = timers.length > 0 ? (timers[0] as Timer).due : Infinity;
  }

  /** Reports what has happened to `qty` of an order or response. */
  announce(type: OrderEvent['type'], interest: Order | Response, qty: number, price: Cents = interest.price): void {
    this.emit(this.newsOf(type, interest, qty, price));
  }

  newsOf<T>(type: T, interest: Order | Response, qty: number, price: Cents): Omit<OrderEvent, 'type'> & { type: T } {
    const { book } = interest.kind === 'order' ? interest : interest.auction.order;
    return {
      type,
      ts: this.state.now,
      class: this.state.class,
      series: book.series,
      id: interest.party,
      firm: interest.firm,
      side: interest.side,
      qty,
      price: Number.isFinite(price) ? price : null,
    };
  }
}
