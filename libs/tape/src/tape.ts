import type { Message, Micros, TapeEvent } from '#market';
import { PassiveBook } from './book/passive-book.js';
import type { DayStart } from './day-start.js';

/** A fold over a class-day's messages and events. It is never told where the events came from. */
export interface View {
  /** The book is still as the message found it. */
  before?(message: Message): void;
  /** `cause` is the message being acted on; a timer and the day's end have none. */
  event?(event: TapeEvent, cause: Message | null): void;
  after?(message: Message): void;
}

/** Makes a tape out of a class-day's messages, which come in merge order. */
export interface TapeSource {
  accept(message: Message): void;
  /** No more messages will come from `ts` or before it. */
  advanceTo(ts: Micros): void;
  /** Ends the day, and gives what it hands to the next. */
  close(): object;
}

/** One class on one day. Its source plays it, and its views follow. */
export class Tape {
  readonly book: PassiveBook;
  private readonly views: View[] = [];
  private cause: Message | null = null;

  constructor(readonly start: DayStart) {
    this.book = new PassiveBook(start.own.orders);
  }

  follow<V extends View>(view: V): V {
    this.views.push(view);
    return view;
  }

  /** The events from here to `end` are this message's. */
  begin(message: Message): void {
    this.book.settle();
    for (const view of this.views) view.before?.(message);
    this.book.take(message);
    this.cause = message;
  }

  emit(event: TapeEvent): void {
    this.book.event(event);
    for (const view of this.views) view.event?.(event, this.cause);
  }

  end(message: Message): void {
    this.cause = null;
    this.book.settle();
    for (const view of this.views) view.after?.(message);
  }
}
