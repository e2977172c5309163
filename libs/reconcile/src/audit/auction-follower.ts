import { entryOf } from '#base';
import { inNormalForm, strategyName, type Moment, type StandingBook } from '#engine';
import {
  isMechanism,
  isRecorded,
  isRefused,
  isSetUp,
  type Leg,
  type Message,
  type Micros,
  SIDES,
  type TapeEvent,
  type TapeStart,
  type TapeTrade,
} from '#market';
import type { Tape, View } from '#tape';
import { nbboDoubts, quoteDoubts } from './book-doubts.js';
import type { RecordedAuction, Start } from './recorded-auction.js';
import { LOOK_AHEAD, type PlacedRow } from './rows-in-place.js';
import { Ruling } from './ruling.js';

export interface Followed {
  readonly auction: RecordedAuction;
  readonly ruling: Ruling | null;
}

interface Open extends Followed {
  /** Its series or, for a COA, its legs and then its strategy. */
  readonly books: readonly StandingBook['instrument'][];
  readonly names: readonly string[];
  /** Its order, its responses, and the orders that it met. */
  readonly ids: Set<string>;
}

/** Gathers each recorded auction from a tape, with the books as they stood at each step, and runs the rules beside it. */
export class AuctionFollower implements View {
  notModelled = 0;
  hasQuotes = false;
  hasTrades = false;
  /** By id, oldest first. One stays for a while after its end, since trades are printed late. */
  private readonly open = new Map<string, Open>();
  /** Those that still meet messages. */
  private readonly meeting = new Set<Open>();
  /** By response, its auction. */
  private readonly responses = new Map<string, Open>();
  /** By series or strategy, the auctions that the record has running there, of any mechanism. */
  private readonly running = new Map<string, Set<string>>();
  private readonly instruments = new Map<string, string>();
  /** The message that last ended an auction. */
  private ender: Message | null = null;

  constructor(
    private readonly tape: Tape,
    private readonly rowOf: (id: string) => PlacedRow | undefined,
    private readonly onDone: (followed: Followed) => void,
  ) {}

  /** Whether an order is in a running COA that is not its own, as the rules have it. */
  hasJoined(id: string): boolean {
    for (const { auction, ruling } of this.meeting) if (!auction.end && ruling?.joined.includes(id)) return true;
    return false;
  }

  before(message: Message): void {
    if (isRecorded(message)) return;
    if (message.type === 'quote') this.hasQuotes = true;
    if (this.open.size === 0) return;
    this.finishUpTo(message.ts - LOOK_AHEAD);
    for (const one of this.meeting) {
      const { endedAt, reason } = one.auction.row;
      // A timer that is due fires before a message with the same time.
      if (message.ts > endedAt || (message.ts === endedAt && reason === 'timer')) this.meeting.delete(one);
      else if (!isRefused(message) && meets(one, message)) this.step(one, message);
    }
    const answered = message.type === 'response' ? this.open.get(message.auction) : undefined;
    if (!answered || message.type !== 'response') return;
    this.responses.set(message.id, answered);
    if (!this.meeting.has(answered)) answered.auction.lateResponses.push(message);
  }

  event(event: TapeEvent, cause: Message | null): void {
    if (event.type === 'auction_started') this.start(event, cause);
    else if (event.type === 'trade' && event.basis === null) this.trade(event);
    else if (event.type === 'auction_ended') {
      const one = this.open.get(event.auction);
      this.running.get(this.instruments.get(event.auction) ?? '')?.delete(event.auction);
      this.instruments.delete(event.auction);
      this.ender = cause;
      if (!one) return;
      const last = one.auction.steps.at(-1);
      one.auction.end = last?.message === cause ? last.moment : this.momentOf(one);
      this.doubt(one);
    }
  }

  finishUpTo(ts: Micros): void {
    for (const [id, one] of this.open) {
      if (one.auction.row.endedAt > ts) break;
      this.open.delete(id);
      this.meeting.delete(one);
      for (const response of [...one.ids, ...one.auction.lateResponses.map((late) => late.id)])
        if (this.responses.get(response) === one) this.responses.delete(response);
      one.ruling?.finish();
      this.onDone(one);
    }
  }

  private start(event: TapeStart, cause: Message | null): void {
    const { auction: id, mechanism } = event;
    const instrument = event.series ?? event.strategy;
    const others = entryOf(this.running, instrument ?? '', () => new Set<string>());
    const other =
      instrument !== null && others.size > 0
        ? 'running'
        : cause !== null && cause === this.ender
          ? 'ended by it'
          : null;
    others.add(id);
    this.instruments.set(id, instrument ?? '');
    const placed = this.rowOf(id);
    if (!placed || !isMechanism(mechanism)) {
      this.notModelled += 1;
      return;
    }
    const { row, recorded } = placed;
    const order = cause && 'side' in cause && cause.id === id ? cause : null;
    const message = order?.type === 'order' || order?.type === 'aim' || order?.type === 'complex' ? order : null;
    const legs: readonly Leg[] = message?.type === 'complex' ? inNormalForm(message).legs : [];
    const books = legs.length > 0 ? [...legs.map(({ series }) => series), legs] : [instrument ?? ''];
    const names = books.map((one) => (typeof one === 'string' ? one : (instrument ?? '')));
    const start: Start | null = message && {
      message: event.qty === message.qty ? message : { ...message, qty: Math.ceil(event.qty ?? message.qty) },
      moment: this.momentOf({ books, names }),
      other,
    };
    const { setUp, start: day } = this.tape;
    const auction: RecordedAuction = {
      row,
      recorded,
      mechanism,
      day: day.day,
      instrument,
      shared: setUp.sharedNow,
      ownSettings: setUp.ownSettings,
      start,
      steps: [],
      end: null,
      lateResponses: [],
      trades: [],
      doubts: [],
    };
    const one = { auction, ruling: start && new Ruling(auction, start), books, names, ids: new Set([id]) };
    this.open.set(id, one);
    if (start) this.meeting.add(one);
    auction.doubts.push(...nbboDoubts(this.tape.book, row));
    this.doubt(one);
  }

  private step(one: Open, message: Message): void {
    const step = { message, moment: this.momentOf(one) };
    if ('id' in message) one.ids.add(message.id);
    one.auction.steps.push(step);
    one.ruling?.take(step);
  }

  private trade(trade: TapeTrade): void {
    const parties = SIDES.map((side) => trade[side]);
    const named = [trade.auction ?? '', ...parties].map((name) => this.open.get(name) ?? this.responses.get(name));
    this.hasTrades = true;
    for (const one of new Set(named)) one?.auction.trades.push(trade);
  }

  private doubt({ auction, names }: Open): void {
    auction.doubts.push(...names.flatMap((name) => quoteDoubts(this.tape.book, name)));
  }

  private momentOf({ books, names }: Pick<Open, 'books' | 'names'>): Moment {
    const { book } = this.tape;
    return {
      place: book.nextPlace(),
      books: books.map((instrument, index) => {
        const name = names[index] ?? '';
        return { instrument, isInAuction: (this.running.get(name)?.size ?? 0) > 0, ...book.standing(name) };
      }),
    };
  }
}

/** Whether the auction's own rules have anything to do with a message. Whatever else it does shows in the books. */
function meets({ auction: { row, instrument }, names, ids }: Open, message: Message): boolean {
  switch (message.type) {
    case 'quote':
    case 'order':
      return message.series === instrument;
    case 'complex':
      return names.length > 1 && strategyName(message.legs) === instrument;
    case 'response':
      return message.auction === row.id;
    case 'cancel':
      return ids.has(message.id);
    case 'halt':
      return message.series === null || names.includes(message.series);
    default:
      return isSetUp(message);
  }
}
