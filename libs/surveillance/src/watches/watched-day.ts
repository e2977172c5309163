import { compareText, entryOf } from '#base';
import type { Market } from '#engine';
import {
  type ClassSettings,
  COUNTS_IN_MEASURE,
  type DayConduct,
  type FirmMessage,
  type Message,
  type QuoteMessage,
  type Sighting,
  type TapeEvent,
} from '#market';
import { isSmallOrder } from '#rules';
import type { PassiveBook, Tape } from '#tape';
import { MEASURE } from './measures.js';
import type { SeenAuction } from './seen-auction.js';
import { StandingQuotes, type Standing } from './standing-quotes.js';

type FirmEntry = Pick<FirmMessage, 'firm' | 'group' | 'appointments'>;

/** One message, with what came of it. */
export interface Step<M extends Message = Message> {
  readonly message: M;
  /** Its place in the day, which settles the order of messages that have the same time. */
  readonly number: number;
  /** The market that an order or quote met. */
  readonly before: Market | null;
  rejected: boolean;
}

/** A quote that was accepted, and has run its course. */
export interface Quoted {
  readonly step: Step;
  readonly quote: QuoteMessage;
  /** The market that it met, and the one that it left. */
  readonly before: Market;
  readonly after: Market;
  /** The firm's quote before it. It is the same object all day. */
  readonly last: Standing;
}

/** Follows one kind of conduct. `step` is `null` for a timer's events. */
export interface Watch {
  event?(event: TapeEvent, step: Step | null): void;
  started?(auction: SeenAuction): void;
  /** A message has run its course. Quotes and away prices, which are nearly all messages, do not come here. */
  stepped?(step: Step): void;
  quoted?(quoted: Quoted): void;
  /** All that lies around an auction has been seen. */
  settled?(auction: SeenAuction): void;
  /** What it would have seen if the day ended now. Asking changes nothing. */
  atTheClose?(): Iterable<Sighting>;
}

/** What every watch shares: who the firms are at this moment, the running auctions, and the notes taken. */
export class WatchedDay {
  readonly root: string;
  readonly book: PassiveBook;
  readonly standing = new StandingQuotes();
  readonly running = new Map<string, SeenAuction>();
  /** When the class's market was first heard from today. */
  openedAt = Infinity;
  private readonly firms: Map<string, FirmEntry>;
  private makers: Set<string> | null = null;
  private readonly counts: Counts = new Map();
  private readonly sightings: Sighting[] = [];

  constructor(private readonly tape: Tape) {
    this.root = tape.start.class;
    this.book = tape.book;
    this.firms = new Map(tape.start.shared.firms.map((entry) => [entry.firm, entry]));
  }

  get settings(): ClassSettings {
    return this.tape.setUp.settings;
  }

  declare(entry: FirmEntry): void {
    this.firms.set(entry.firm, entry);
    this.makers = null;
  }

  groupOf(firm: string): string {
    return this.firms.get(firm)?.group ?? firm;
  }

  /** `undefined` for a firm that is not declared. */
  appointmentsOf(firm: string): readonly string[] | undefined {
    return this.firms.get(firm)?.appointments;
  }

  isAppointed(firm: string): boolean {
    return this.appointmentsOf(firm)?.includes(this.root) ?? false;
  }

  /** The groups that have a market maker appointed in the class. */
  get makerGroups(): ReadonlySet<string> {
    return (this.makers ??= new Set(
      [...this.firms.values()]
        .filter(({ firm }) => this.isAppointed(firm))
        .map(({ group }) => group)
        .sort(compareText),
    ));
  }

  count(group: string, measure: string, place: number = 0): void {
    countIn(this.counts, group, measure, place);
  }

  /** For a settled auction, once for each group and act. */
  countAlike({ started, group: initiator, state }: SeenAuction, group: string, act: string): void {
    const isSmall = isSmallOrder(started.orderQty ?? started.qty);
    this.count(group, MEASURE.alike(act, started.mechanism, isSmall, initiator), state);
  }

  note<Facts>(sighting: Sighting<Facts>): void {
    this.sightings.push(sighting);
    this.count(sighting.group, MEASURE.seen(sighting.kind));
  }

  /** The notes so far and `more`, which are of other kinds. */
  conduct(more: readonly Sighting[]): DayConduct {
    const seen: Counts = new Map();
    for (const { group, kind } of more) countIn(seen, group, MEASURE.seen(kind), 0);
    const counts = [...this.counts, ...seen].flatMap(([measure, byGroup]) =>
      [...byGroup].map(([group, its]) => ({ group, measure, counts: its })),
    );
    return { counts, sightings: [...this.sightings, ...more] };
  }
}

/** By measure, and then by group. */
type Counts = Map<string, Map<string, number[]>>;

const newGroups = (): Map<string, number[]> => new Map();
const newCounts = (): number[] => new Array<number>(COUNTS_IN_MEASURE).fill(0);

function countIn(all: Counts, group: string, measure: string, place: number): void {
  const counts = entryOf(entryOf(all, measure, newGroups), group, newCounts);
  counts[place] = (counts[place] ?? 0) + 1;
}
