import { inNormalForm, strategyName } from '#engine';
import {
  type ExchangeTime,
  isRecorded,
  type Message,
  type Micros,
  MICROS_PER_MS,
  priceOrNull,
  refOf,
  type TapeEnd,
  type TapeEvent,
  type TapeStart,
} from '#market';
import { reasonLabel } from '#tables';
import type { View } from '#tape';
import type { KnownOrders } from './known-orders.js';
import type { Marks } from './marks.js';
import { describeCancel, describeMessage, describeOutcome, whyIgnored } from './message-words.js';
import type { BestPrices, Moment, ShownMarket } from './story.js';
import { areAlike, NO_MARKET, type WatchedMarket } from './watched-market.js';

export interface Setting {
  readonly time: ExchangeTime;
  readonly start: TapeStart;
  readonly end: TapeEnd;
  /** Between these, every message that bore on the auction is noted. Outside them, only the marked ones. */
  readonly from: Micros;
  readonly until: Micros;
  readonly marks: Marks;
}

export interface Moments {
  readonly moments: Moment[];
  readonly marketAtStart: ShownMarket;
  /** The message that brought the auctioned order. */
  readonly order: Message | null;
}

const KINDS: Partial<Record<Message['type'], Moment['kind']>> = {
  ...{ response: 'response', order: 'order', aim: 'order', complex: 'order' },
  ...{ quote: 'quote', away: 'away', cancel: 'cancel', halt: 'halt' },
} as const;

/** Notes each message that bore on the auction or that a flag names, with the book as it then stood. */
export class Notes implements View {
  private readonly moments: Moment[] = [];
  /** Those that are here only because their line is marked, and that are not of the auction's instrument. */
  private readonly strays = new Set<Moment>();
  private order: Message | null = null;
  private marketAtStart: ShownMarket | null = null;
  /** As the first message from `from` on found it, and as the order's own did. */
  private opening: ShownMarket | null = null;
  private met: ShownMarket | null = null;
  private best: BestPrices = NO_MARKET;
  /** What a cancel's order had left when the cancel came. */
  private had = 0;
  private events: TapeEvent[] = [];
  /** Its end has come with no message, and its fills are still to follow. */
  private isEnding = false;
  private isOver = false;

  constructor(
    private readonly setting: Setting,
    private readonly market: WatchedMarket,
    private readonly orders: KnownOrders,
  ) {}

  before(message: Message): void {
    const { from, until, start, end } = this.setting;
    if (!isRecorded(message) && (this.isEnding || (start.row !== undefined && message.ts > end.ts))) this.noteEnd();
    this.events = [];
    if (message.type === 'cancel') this.had = this.orders.get(message.id)?.left ?? 0;
    if (message.ts < from || message.ts > until) return;
    this.opening ??= this.market.whole();
    this.best = this.market.best();
    if ('id' in message && message.id === start.auction) this.met = this.market.whole();
  }

  event(event: TapeEvent, cause: Message | null): void {
    this.events.push(event);
    const isOwnEnd = event.type === 'auction_ended' && event.auction === this.setting.start.auction;
    this.isEnding ||= isOwnEnd && (cause === null || isRecorded(cause));
  }

  after(message: Message): void {
    const { start, from, until, marks } = this.setting;
    const isNear = message.ts >= from && message.ts <= until && !isRecorded(message);
    const isMarked = marks.flagsOf.size > 0 && marks.flagsOf.has(refOf(message));
    if (!isNear && !isMarked) return;
    const { events } = this;
    const has = (type: TapeEvent['type']): boolean =>
      !isRecorded(message) &&
      events.some((event) => event.type === type && (event as TapeStart).auction === start.auction);
    const isOrder = events.some((event) => event.type === 'accepted' && event.id === start.auction);
    const isStart = isNear && !this.marketAtStart && (has('auction_started') || isOrder);
    const bears = isStart || this.bearsOnIt(message);
    // Once it is over, only the responses that came too late are of interest.
    if (!isMarked && (!bears || (this.isOver && message.type !== 'response'))) return;
    if (isStart) [this.order, this.marketAtStart] = [message, this.met ?? this.market.whole()];
    const rejected = events.some(({ type }) => type === 'rejected');
    const target = 'id' in message ? this.orders.get(message.id) : undefined;
    const facts = factsOf(message);
    const moment = this.momentAt(message.ts, {
      ...facts,
      ...(isStart && { kind: 'start' }),
      ...(message.type === 'cancel' && { firm: facts.firm ?? target?.firm ?? null }),
      rejected,
      endedIt: has('auction_ended'),
      what: [
        describeMessage(message, start),
        ...(rejected ? [] : whyIgnored(message, start)),
        ...(message.type === 'cancel' ? describeCancel(this.had, target?.left ?? 0) : []),
        ...(message.type === 'complex' &&
        start.row === undefined &&
        this.orders.joined.at(-1)?.id === message.id &&
        !rejected
          ? ['joined the auction']
          : []),
        ...(isRecorded(message) ? [] : describeOutcome(message, events, start.auction, this.isOver)),
      ].join('; '),
    });
    this.note(moment);
    if (!bears) this.strays.add(moment);
  }

  finish(): Moments {
    this.noteEnd();
    const marketAtStart = this.marketAtStart ?? this.noteRecordedStart();
    // A marked line may quote many series, or be the recorded row that the start or the end already stands for.
    const told = new Set(this.moments.filter((one) => !this.strays.has(one)).map(({ message }) => message));
    const moments = this.moments.filter((one) => !this.strays.has(one) || !told.has(one.message));
    const onTape = new Set(moments.map(({ message }) => message));
    for (const message of this.setting.marks.messages.filter((one) => !onTape.has(refOf(one)))) {
      const moment = this.momentElsewhere(message);
      moments.splice(moments.findLastIndex(({ elapsedMs }) => elapsedMs <= moment.elapsedMs) + 1, 0, moment);
    }
    return { moments, order: this.order, marketAtStart };
  }

  /** With no message of the order's, its auction's row stands for the start. */
  private noteRecordedStart(): ShownMarket {
    const { start, from } = this.setting;
    const { ts, row = null, firm, qty, nationalBid, nationalAsk } = start;
    const isJustBefore = ({ elapsedMs }: Moment): boolean => elapsedMs < 0 && elapsedMs * MICROS_PER_MS >= from - ts;
    const before = this.moments.findLast(isJustBefore)?.market ?? this.opening ?? this.market.whole();
    const market = { ...before, nationalBid: priceOrNull(nationalBid), nationalAsk: priceOrNull(nationalAsk) };
    const what = 'The record says that it started';
    this.note(this.momentAt(ts, { kind: 'start', message: row, firm, qty, market, what }));
    this.moments.sort((a, b) => a.elapsedMs - b.elapsedMs || Number(a.endedIt) - Number(b.endedIt));
    return market;
  }

  private noteEnd(): void {
    const { ts, reason, firm, row = null } = this.setting.end;
    this.isEnding = false;
    if (this.isOver) return;
    const what =
      reason === 'timer' ? 'The timer ran out' : `The record says that it ended (${reasonLabel(reason).toLowerCase()})`;
    this.note(this.momentAt(ts, { kind: 'timer', message: row, firm, what, endedIt: true }));
  }

  private bearsOnIt(message: Message): boolean {
    const { market } = this;
    const { auction, strategy } = this.setting.start;
    switch (message.type) {
      case 'response':
        return message.auction === auction;
      case 'quote':
      case 'away':
      case 'order':
      case 'aim':
        return market.has(message.series);
      case 'halt':
        return message.series === null || market.has(message.series);
      case 'complex':
        return strategyName(message.legs) === strategy;
      case 'cancel': {
        const target = this.orders.get(message.id);
        return target ? target.auction === auction || market.has(target.instrument) : market.has(message.series);
      }
      default:
        return false;
    }
  }

  private momentElsewhere(message: Message): Moment {
    const { start, marks } = this.setting;
    const what = [
      describeMessage(message, start),
      ...(marks.withdrawn.has(message.source) ? ['from a file that has since been withdrawn'] : []),
    ].join('; ');
    return this.momentAt(message.ts, { ...factsOf(message), what, elsewhere: true, market: NO_MARKET });
  }

  private note(moment: Moment): void {
    this.isOver ||= moment.endedIt;
    this.moments.push(moment);
  }

  private momentAt(ts: Micros, given: Pick<Moment, 'kind' | 'what' | 'message'> & Partial<Moment>): Moment {
    const { time, start, marks } = this.setting;
    const { market = this.market.whole(), endedIt = false, kind } = given;
    const flags = marks.flagsOf.get(given.message ?? '') ?? [];
    const isQuiet = (kind === 'quote' || kind === 'away') && areAlike(market, this.best);
    return {
      ts: time.format(ts),
      elapsedMs: (ts - start.ts) / MICROS_PER_MS,
      ...{ firm: null, price: null, qty: null, rejected: false, elsewhere: false },
      ...given,
      endedIt,
      notable: !isQuiet || endedIt || flags.length > 0,
      flags,
      market,
    };
  }
}

/** A complex order's price is that of the strategy's normal form. */
function factsOf(sent: Message): Pick<Moment, 'kind' | 'message' | 'firm' | 'price' | 'qty'> {
  const message = sent.type === 'complex' ? inNormalForm(sent) : sent;
  return {
    kind: KINDS[message.type] ?? 'other',
    message: refOf(message),
    firm: 'firm' in message ? (message.firm ?? null) : null,
    price: priceOrNull('price' in message ? message.price : null),
    qty: 'qty' in message ? (message.qty ?? null) : null,
  };
}
