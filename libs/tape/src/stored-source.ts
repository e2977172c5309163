import { invariant } from '#base';
import { MICROS_PER_SECOND, monthOf, placeOf, refOf, type Message, type Micros, type TapeEvent } from '#market';
import type { Revision, Store, StoredEvent } from '#store';
import type { Tape } from './tape.js';

const EVENTS_AT_ONCE = 5000;
/** A recorded ending may be stamped a little after the message that brought it. */
const READ_AHEAD = MICROS_PER_SECOND;

/** Plays a stored tape again. No engine runs, so it is the same under any version of the rules. */
export class StoredSource {
  private events: StoredEvent[] = [];
  private next = 0;
  private position = 0;
  private isRead = false;
  /** The messages of one line, as a FIX log may give several. */
  private line: Message[] = [];

  constructor(
    private readonly tape: Tape,
    private readonly store: Store,
    private readonly revision: Revision,
  ) {}

  async play(messages: readonly Message[]): Promise<void> {
    await this.readPast((messages.at(-1)?.ts ?? -Infinity) + READ_AHEAD);
    for (const message of messages) {
      const [first] = this.line;
      if (first && (first.line !== message.line || first.source !== message.source)) this.playLine();
      this.line.push(message);
    }
  }

  /** Plays what is left, up to `ts`. */
  async finish(ts: Micros): Promise<void> {
    await this.readPast(ts);
    this.playLine();
    this.playTimers(ts);
    invariant(ts < Infinity || this.next === this.events.length, 'a stored tape is played to its end');
    this.tape.book.settle();
  }

  private async readPast(ts: Micros): Promise<void> {
    const { id, day } = this.revision;
    this.events = this.events.slice(this.next);
    this.next = 0;
    for (let last = this.events.at(-1); !this.isRead && (!last || last.event.ts <= ts); last = this.events.at(-1)) {
      const page = { revisionIds: [id], month: monthOf(day), after: this.position, limit: EVENTS_AT_ONCE };
      const before = this.events.length;
      for await (const stored of this.store.activity.events(page)) this.events.push(stored);
      this.position = this.events.at(-1)?.position ?? this.position;
      this.isRead = this.events.length - before < EVENTS_AT_ONCE;
    }
  }

  private playTimers(ts: Micros): void {
    for (let one = this.events[this.next]; one?.cause === null && placeOf(one.event) <= ts;) {
      this.tape.emit(one.event);
      one = this.events[++this.next];
    }
  }

  private playLine(): void {
    const { line, tape } = this;
    this.line = [];
    line.forEach((message, index) => {
      this.playTimers(message.ts);
      tape.begin(message);
      for (let one = this.events[this.next]; one?.cause === refOf(message); one = this.events[++this.next]) {
        const { event } = one;
        if (!isAbout(event, message) && line.slice(index + 1).some((later) => isAbout(event, later))) break;
        tape.emit(event);
      }
      tape.end(message);
    });
  }
}

/** Tells apart the messages of one line: a cancel and its new order, or the quotes of many series. */
function isAbout(event: TapeEvent, message: Message): boolean {
  if (event.type === 'rejected' && event.message !== message.type) return false;
  if (message.type === 'quote') return event.series === message.series;
  if (!('id' in message)) return false;
  const isCancel = event.type === 'cancelled' || event.type === 'response_cancelled';
  if (event.type !== 'rejected' && isCancel !== (message.type === 'cancel')) return false;
  const { id, auction } = event as { id?: string | null; auction?: string | null };
  return id === message.id || (message.type === 'response' && auction === message.auction);
}
