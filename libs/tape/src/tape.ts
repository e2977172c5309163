import { isRecorded, isSetUp, type Message, type Micros, type RulebookName, type TapeEvent } from '#market';
import { PassiveBook } from './book/passive-book.js';
import { ClassSetUp } from './class-set-up.js';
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
  readonly setUp: ClassSetUp;
  /** Those that were in force for any of its market's messages, in turn. */
  readonly rulebooks: RulebookName[] = [];
  private readonly views: View[] = [];
  private cause: Message | null = null;

  constructor(readonly start: DayStart) {
    this.book = new PassiveBook(start.own.orders);
    this.setUp = new ClassSetUp(start);
  }

  follow<V extends View>(view: V): V {
    this.views.push(view);
    return view;
  }

  /** The events from here to `end` are this message's. */
  begin(message: Message): void {
    this.settleBook(message);
    for (const view of this.views) view.before?.(message);
    this.book.take(message);
    const { setUp, rulebooks } = this;
    if (isSetUp(message)) setUp.accept(message);
    else if (!rulebooks.includes(setUp.settings.rulebook)) rulebooks.push(setUp.settings.rulebook);
    this.cause = message;
  }

  emit(event: TapeEvent): void {
    this.book.event(event);
    for (const view of this.views) view.event?.(event, this.cause);
  }

  end(message: Message): void {
    this.cause = null;
    this.settleBook(message);
    for (const view of this.views) view.after?.(message);
  }

  /** A timer's fills are rows of their own in a record, and the quotes that its auction held come after them all. */
  private settleBook(message: Message): void {
    if (!isRecorded(message)) this.book.settle();
  }
}
