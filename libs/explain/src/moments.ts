import { groupBy } from '#base';
import { ENGINE_VERSION, strategyName, type Exchange } from '#engine';
import {
  formatPrice,
  MICROS_PER_MS,
  reaches,
  refOf,
  type AuctionEndedEvent,
  type AuctionStartedEvent,
  type Cents,
  type EngineEvent,
  type ExchangeTime,
  type Message,
  type Micros,
  type Side,
} from '#market';
import { ClassDayRun } from '#replay';
import type { Revision, Store, StoredEvent } from '#store';
import { DayStarts } from '#tape';
import { describeMessage, describeOutcome } from './sentences.js';
import type { Moment, ShownMarket } from './story.js';

const BOOK_DEPTH = 12;

interface Setting {
  readonly revision: Revision;
  readonly time: ExchangeTime;
  readonly start: StoredEvent<AuctionStartedEvent>;
  readonly end: StoredEvent<AuctionEndedEvent>;
  readonly events: readonly StoredEvent[];
  readonly from: Micros;
}

export interface Moments {
  readonly moments: Moment[];
  readonly marketAtStart: ShownMarket;
  /** The message that brought the auctioned order. */
  readonly order: Message | null;
}

/** Runs the class-day up to the auction's end, and notes each message that bore on it with the book as it then stood. */
export async function momentsOf(store: Store, setting: Setting): Promise<Moments> {
  const { revision, time, start, end } = setting;
  let caused = 0;
  const run = new ClassDayRun(await new DayStarts(store).of(revision), time, {
    add: (_, cause): void => {
      if (cause) caused += 1;
    },
  });
  const notes = new Notes(setting, run.exchange);
  const until = Math.max(end.event.ts, start.event.ts + start.event.durationMs * MICROS_PER_MS);
  reading: for await (const messages of store.revisions.readerOf(revision).batches()) {
    for (const message of messages) {
      if (message.ts > until) break reading;
      if (message.ts >= setting.from) notes.before(message);
      caused = 0;
      run.accept(message);
      if (message.ts >= setting.from)
        notes.after(message, revision.engineVersion === ENGINE_VERSION ? caused : Infinity);
    }
  }
  notes.reach(until);
  return notes;
}

class Notes implements Moments {
  readonly moments: Moment[] = [];
  marketAtStart: ShownMarket;
  order: Message | null = null;
  private readonly instrument: string;
  private readonly byCause: Map<string | null, StoredEvent[]>;
  private last: ShownMarket;
  private isOver = false;

  constructor(
    private readonly setting: Setting,
    private readonly exchange: Exchange,
  ) {
    const { series, strategy } = setting.start.event;
    this.instrument = series ?? strategy ?? '';
    this.byCause = groupBy(setting.events, ({ cause }) => cause);
    this.marketAtStart = this.last = this.market();
  }

  /** Fires the auction's own timer, if it is due. */
  reach(ts: Micros): void {
    const { event, cause } = this.setting.end;
    if (this.isOver || cause !== null || ts < event.ts) return;
    this.exchange.advanceTo(event.ts);
    this.note(event.ts, { kind: 'timer', what: 'The timer ran out', endedIt: true });
  }

  before(message: Message): void {
    this.reach(message.ts);
    this.exchange.advanceTo(message.ts);
    this.last = this.market();
  }

  /** One line of a FIX log may give several messages, so each takes only as many of its line's events as it caused. */
  after(message: Message, caused: number): void {
    const { start, end } = this.setting;
    const ref = refOf(message);
    const own = this.byCause.get(ref)?.splice(0, caused) ?? [];
    const events = own.map(({ event }) => event);
    const [isStart, endedIt] = [own.includes(start), own.includes(end)];
    const kind = isStart ? 'start' : this.kindOf(message, events);
    // Once it is over, only the responses that came too late are of interest.
    if (kind === null || (this.isOver && kind !== 'response')) return;
    if (isStart) [this.order, this.marketAtStart] = [message, this.last];
    const rejected = events.some(({ type }) => type === 'rejected');
    const { side, stop, auction, mechanism } = start.event;
    const isIgnored =
      message.type === 'response' &&
      !rejected &&
      ['aim', 'sal'].includes(mechanism) &&
      !reaches(side, stop, message.price);
    const price = 'price' in message ? message.price : null;
    this.note(message.ts, {
      kind,
      message: ref,
      rejected,
      endedIt,
      price: price === null ? null : formatPrice(price),
      firm: 'firm' in message ? message.firm : null,
      qty: 'qty' in message ? message.qty : null,
      what: [
        describeMessage(message),
        ...(isIgnored ? ['past the stop, so it could not trade'] : []),
        ...describeOutcome(message, events, auction),
      ].join('; '),
    });
  }

  private kindOf(message: Message, events: readonly EngineEvent[]): Moment['kind'] | null {
    const { instrument } = this;
    switch (message.type) {
      case 'response':
        return message.auction === this.setting.start.event.auction ? 'response' : null;
      case 'quote':
      case 'away':
        return instrument.includes(message.series) ? message.type : null;
      case 'order':
      case 'aim':
        return instrument.includes(message.series) ? 'order' : null;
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
    const market = this.market();
    const moved = (['bid', 'ask', 'nationalBid', 'nationalAsk'] as const).some(
      (name) => market[name] !== this.last[name],
    );
    this.isOver ||= moment.endedIt;
    this.moments.push({
      ts: time.format(ts),
      elapsedMs: (ts - start.event.ts) / MICROS_PER_MS,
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
    const { class: root } = this.setting.revision;
    const { nationalBid, nationalAsk } = this.exchange.market(root, this.instrument);
    const depth = this.exchange.depth(root, this.instrument);
    const dollars = (price: Cents | null | undefined): string | null =>
      price === null || price === undefined ? null : formatPrice(price);
    const shown = (side: Side): ShownMarket['book'][Side] =>
      depth[side].slice(0, BOOK_DEPTH).map((resting) => ({ ...resting, price: formatPrice(resting.price) }));
    return {
      bid: dollars(depth.buy[0]?.price),
      ask: dollars(depth.sell[0]?.price),
      nationalBid: dollars(nationalBid),
      nationalAsk: dollars(nationalAsk),
      book: { buy: shown('buy'), sell: shown('sell') },
    };
  }
}
