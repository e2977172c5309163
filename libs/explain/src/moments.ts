import { strategyName } from '#engine';
import {
  type ExchangeTime,
  formatPrice,
  isRecorded,
  type Message,
  type Micros,
  MICROS_PER_MS,
  priceOrNull,
  reaches,
  refOf,
  type Side,
  type TapeEnd,
  type TapeEvent,
  type TapeStart,
} from '#market';
import type { Revision, Store } from '#store';
import { reasonLabel } from '#tables';
import { DayStarts, type PassiveBook, StoredSource, Tape, type View } from '#tape';
import { describeMessage, describeOutcome } from './sentences.js';
import type { Moment, ShownMarket } from './story.js';

const BOOK_DEPTH = 12;

interface Setting {
  readonly revision: Revision;
  readonly time: ExchangeTime;
  readonly start: TapeStart;
  readonly end: TapeEnd;
  /** By when the tape has both. */
  readonly toldBy: Micros;
  readonly from: Micros;
}

export interface Moments {
  readonly moments: Moment[];
  readonly marketAtStart: ShownMarket;
  /** The message that brought the auctioned order. */
  readonly order: Message | null;
}

/** Plays the stored tape up to the auction's end, and notes each message that bore on it with the book as it then stood. */
export async function momentsOf(store: Store, setting: Setting): Promise<Moments> {
  const { revision, start, end } = setting;
  const tape = new Tape(await new DayStarts(store).of(revision));
  const source = new StoredSource(tape, store, revision);
  const until = Math.max(end.ts, start.ts + start.durationMs * MICROS_PER_MS);
  const notes = tape.follow(new Notes(setting, tape.book, until));
  // A recorded row may stand in the tape later than its own time.
  const last = Math.max(until, setting.toldBy);
  for await (const messages of store.revisions.readerOf(revision).batches()) {
    await source.play(messages.filter(({ ts }) => ts <= last));
    if ((messages.at(-1)?.ts ?? 0) > last) break;
  }
  await source.finish(last);
  return notes.finish();
}

class Notes implements View {
  private readonly moments: Moment[] = [];
  private readonly instrument: string;
  private order: Message | null = null;
  private marketAtStart: ShownMarket | null = null;
  private last: ShownMarket;
  private events: TapeEvent[] = [];
  /** Its end has come with no message, and its fills are still to follow. */
  private isEnding = false;
  private isOver = false;

  constructor(
    private readonly setting: Setting,
    private readonly book: PassiveBook,
    private readonly until: Micros,
  ) {
    this.instrument = setting.start.series ?? setting.start.strategy ?? '';
    this.last = this.market();
  }

  before(message: Message): void {
    const { from, start, end } = this.setting;
    if (!isRecorded(message) && (this.isEnding || (start.row !== undefined && message.ts > end.ts))) this.noteEnd();
    this.events = [];
    if (message.ts >= from) this.last = this.market();
  }

  event(event: TapeEvent, cause: Message | null): void {
    this.events.push(event);
    const isOwnEnd = event.type === 'auction_ended' && event.auction === this.setting.start.auction;
    this.isEnding ||= isOwnEnd && (cause === null || isRecorded(cause));
  }

  after(message: Message): void {
    const { start, from } = this.setting;
    const { side, stop, auction, mechanism } = start;
    if (message.ts < from || (message.ts > this.until && !isRecorded(message))) return;
    const { events } = this;
    const has = (type: TapeEvent['type']): boolean =>
      events.some((event) => event.type === type && (event as TapeStart).auction === auction);
    const isOrder = events.some((event) => event.type === 'accepted' && event.id === auction);
    const isStart = !this.marketAtStart && !isRecorded(message) && (has('auction_started') || isOrder);
    const kind = isStart ? 'start' : this.kindOf(message, events);
    // Once it is over, only the responses that came too late are of interest.
    if (kind === null || (this.isOver && kind !== 'response')) return;
    if (isStart) [this.order, this.marketAtStart] = [message, this.last];
    const rejected = events.some(({ type }) => type === 'rejected');
    const price = 'price' in message ? message.price : null;
    const isPastStop = side !== null && stop !== null && !reaches(side, stop, price);
    const isIgnored = message.type === 'response' && !rejected && ['aim', 'sal'].includes(mechanism) && isPastStop;
    this.note(message.ts, {
      kind,
      message: refOf(message),
      rejected,
      endedIt: has('auction_ended'),
      price: priceOrNull(price),
      firm: 'firm' in message ? (message.firm ?? null) : null,
      qty: 'qty' in message ? (message.qty ?? null) : null,
      what: [
        describeMessage(message),
        ...(isIgnored ? ['past the stop, so it could not trade'] : []),
        ...describeOutcome(message, events, auction),
      ].join('; '),
    });
  }

  /** With no message of the order's, its auction's row stands for the start. */
  finish(): Moments {
    const { moments, order } = this;
    const { ts, row = null, firm, qty, nationalBid, nationalAsk } = this.setting.start;
    this.noteEnd();
    if (this.marketAtStart) return { moments, order, marketAtStart: this.marketAtStart };
    const before = moments.findLast(({ elapsedMs }) => elapsedMs < 0)?.market ?? this.last;
    const market = { ...before, nationalBid: priceOrNull(nationalBid), nationalAsk: priceOrNull(nationalAsk) };
    this.note(ts, {
      kind: 'start',
      message: row,
      firm,
      qty,
      market,
      what: 'The record says that it started',
      endedIt: false,
    });
    moments.sort((a, b) => a.elapsedMs - b.elapsedMs || Number(a.endedIt) - Number(b.endedIt));
    return { moments, order, marketAtStart: market };
  }

  private noteEnd(): void {
    const { ts, reason, firm, row = null } = this.setting.end;
    this.isEnding = false;
    if (this.isOver) return;
    const what =
      reason === 'timer' ? 'The timer ran out' : `The record says that it ended (${reasonLabel(reason).toLowerCase()})`;
    this.note(ts, { kind: 'timer', message: row, firm, what, endedIt: true });
  }

  private kindOf(message: Message, events: readonly TapeEvent[]): Moment['kind'] | null {
    const { instrument } = this;
    switch (message.type) {
      case 'response':
        return message.auction === this.setting.start.auction ? 'response' : null;
      case 'quote':
      case 'away':
        return instrument.includes(message.series) ? message.type : null;
      case 'order':
      case 'aim':
        return instrument.includes(message.series) ? 'order' : null;
      case 'halt':
        return instrument.includes(message.series ?? '') ? 'halt' : null;
      case 'complex':
        return strategyName(message.legs) === instrument ? 'order' : null;
      case 'cancel': {
        const isKnown = this.moments.some(({ what }) => what.includes(` ${message.id} `));
        return isKnown || events.some(({ series }) => series === instrument) ? 'cancel' : null;
      }
      default:
        return null;
    }
  }

  private note(ts: Micros, moment: Pick<Moment, 'kind' | 'what' | 'endedIt'> & Partial<Moment>): void {
    const { time, start } = this.setting;
    const { market = this.market() } = moment;
    const moved = (['bid', 'ask', 'nationalBid', 'nationalAsk'] as const).some(
      (name) => market[name] !== this.last[name],
    );
    this.isOver ||= moment.endedIt;
    this.moments.push({
      ts: time.format(ts),
      elapsedMs: (ts - start.ts) / MICROS_PER_MS,
      message: null,
      firm: null,
      price: null,
      qty: null,
      rejected: false,
      ...moment,
      notable: moved || moment.endedIt || !['quote', 'away'].includes(moment.kind),
      market,
    });
  }

  /** A strategy has no national market; its bid and offer are those of the complex book. */
  private market(): ShownMarket {
    const { nationalBid, nationalAsk } = this.book.market(this.instrument);
    const depth = this.book.depth(this.instrument);
    const shown = (side: Side): ShownMarket['book'][Side] =>
      depth[side].slice(0, BOOK_DEPTH).map((resting) => ({ ...resting, price: formatPrice(resting.price) }));
    return {
      bid: priceOrNull(depth.buy[0]?.price),
      ask: priceOrNull(depth.sell[0]?.price),
      nationalBid: priceOrNull(nationalBid),
      nationalAsk: priceOrNull(nationalAsk),
      book: { buy: shown('buy'), sell: shown('sell') },
    };
  }
}
