import { invariant } from '#base';
import {
  ALL_CLASSES,
  changeLayer,
  type AwayMessage,
  type ClassMessage,
  type Message,
  type Micros,
  type QuoteMessage,
  type RejectReason,
} from '#market';
import { effectiveSettings, type Assumption } from '#rules';
import { aim } from './aim/aim.js';
import { enterAim } from './aim/entry.js';
import { enterResponse } from './auction/responses.js';
import { enterCancel } from './book/cancels.js';
import { bookOf, isSeriesBook } from './book/markets.js';
import { enterOrder } from './book/orders.js';
import { expireLock, reviewLock } from './book/quote-lock.js';
import { enterAway, enterQuote, quoteParty, requote } from './book/quotes.js';
import { enterRoutedFill } from './book/routed-fills.js';
import type { ClassCarry } from './carry.js';
import { ClassMarket, type Emit, type Mechanism } from './class-market.js';
import { coa } from './coa/coa.js';
import { enterComplex } from './coa/entry.js';
import { tradeRestingOrders } from './complex/resting.js';
import { closeOrders, openingState, restoredState, restoreOrders, setFirm, type Opening } from './day.js';
import { hal } from './hal/hal.js';
import { enterHalt } from './halts.js';
import { sal } from './sal/sal.js';
import type { ClassState, FirmQuote, SeriesBook, Timer } from './state.js';

const MECHANISMS: readonly Mechanism[] = [aim, sal, hal, coa];

/** One class on one trading day: messages in, events out. */
export class ClassEngine {
  protected readonly hybrid: ClassMarket;

  protected constructor(state: ClassState, emit: Emit, assume?: (assumption: Assumption) => void) {
    this.hybrid = new ClassMarket(state, emit, MECHANISMS, assume);
  }

  static open(opening: Opening, emit: Emit): ClassEngine {
    const engine = new ClassEngine(openingState(opening), emit);
    restoreOrders(engine.hybrid, opening.carried.orders);
    return engine;
  }

  static restore(saved: ClassState, emit: Emit): ClassEngine {
    return new ClassEngine(restoredState(saved), emit);
  }

  /** When the next timer is due; `Infinity` if none is set. */
  get nextDue(): Micros {
    return this.hybrid.nextDue;
  }

  /** Fires the timers due by `ts`: one due at T comes before a message stamped T. */
  advanceTo(ts: Micros): void {
    const { hybrid } = this;
    const { state } = hybrid;
    while (hybrid.nextDue <= ts && state.timers.length > 0) {
      const timer = state.timers[0] as Timer;
      hybrid.clearTimer(timer);
      state.now = timer.due;
      if (timer.kind === 'lock') expireLock(hybrid, timer.book);
      else hybrid.mechanismOf(timer.auction).expire(hybrid, timer.auction);
      this.settle();
    }
  }

  accept(message: Message): void {
    this.moveTo(message.ts);
    this.run(message);
  }

  /** `accept`, for a caller that has the firm's last quote at hand, and knows that it is appointed. */
  acceptQuote(book: SeriesBook, last: FirmQuote, message: QuoteMessage): void {
    this.moveTo(message.ts);
    this.finish(message, requote(this.hybrid, book, last, message));
  }

  /** `accept`, for a caller that has the book at hand. It sets no timer. */
  acceptAway(book: SeriesBook, message: AwayMessage): void {
    this.moveTo(message.ts);
    enterAway(book, message);
  }

  /** Runs out the timers and lapses what lapses. `lastInstant` is the end of the trading day. */
  close(lastInstant: Micros): ClassCarry {
    const { state } = this.hybrid;
    this.advanceTo(Infinity);
    state.now = Math.max(state.now, lastInstant);
    return closeOrders(this.hybrid);
  }

  /** The state, to be looked at or saved. */
  get state(): ClassState {
    return this.hybrid.state;
  }

  protected run(message: Message): void {
    this.finish(message, this.enter(message));
  }

  private moveTo(ts: Micros): void {
    const { state, nextDue } = this.hybrid;
    invariant(ts >= state.now, 'messages come in time order');
    if (nextDue <= ts) this.advanceTo(ts);
    state.now = ts;
  }

  private finish(message: Message, reason: RejectReason | null): void {
    if (reason) this.reject(message, reason);
    if (this.hybrid.touched.length > 0) this.settle();
  }

  private enter(message: Message): RejectReason | null {
    const { hybrid } = this;
    switch (message.type) {
      case 'quote':
        return enterQuote(hybrid, message);
      case 'away':
        return enterAway(bookOf(hybrid.state, message.series), message);
      case 'order':
        return enterOrder(hybrid, message);
      case 'cancel':
        return enterCancel(hybrid, message);
      case 'aim':
        return enterAim(hybrid, message);
      case 'response':
        return enterResponse(hybrid, message);
      case 'routed_fill':
        return enterRoutedFill(hybrid, message);
      case 'complex':
        return enterComplex(hybrid, message);
      case 'halt':
      case 'resume':
        return enterHalt(hybrid, message);
      case 'class':
        this.changeSettings(message);
        return null;
      case 'firm':
        setFirm(hybrid.state, message);
        return null;
      case 'recorded_auction':
      case 'recorded_trade':
      case 'recorded_bust':
        return null;
    }
  }

  private changeSettings({ class: root, settings }: ClassMessage): void {
    const { state } = this.hybrid;
    if (root === ALL_CLASSES) state.baseSettings = changeLayer(state.baseSettings, settings);
    else state.ownSettings = changeLayer(state.ownSettings, settings);
    state.settings = effectiveSettings(state.baseSettings, state.ownSettings);
    // The class's tick decides which leg prices complex orders may trade at.
    for (const book of state.strategies.values()) this.hybrid.touch(book);
  }

  private reject(message: Message, reason: RejectReason): void {
    const firm = 'firm' in message ? (message.firm ?? null) : null;
    this.hybrid.emit({
      type: 'rejected',
      ts: message.ts,
      class: message.class,
      series: 'series' in message ? message.series : null,
      id: 'id' in message ? message.id : quoteParty(firm ?? ''),
      firm,
      reason,
      message: message.type,
    });
  }

  /** Once a message or timer has run its course, looks again at the books that it changed. */
  private settle(): void {
    const { hybrid } = this;
    tradeRestingOrders(hybrid);
    for (let book = hybrid.touched.pop(); book; book = hybrid.touched.pop()) {
      book.touched = false;
      if (isSeriesBook(book)) reviewLock(hybrid, book);
    }
  }
}
