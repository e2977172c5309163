import type {
  Cents,
  ClassSettings,
  Day,
  MechanismName,
  Micros,
  Origin,
  Route,
  SettingsLayer,
  Side,
  StrategyType,
  TimeInForce,
} from '#market';

/*
 * A class's state is plain data, with no functions or class instances in it, so that
 * `structuredClone` saves and restores it whole. What only saves work is made again by `restoredState`.
 */

interface InterestTerms {
  /** Its name in events. */
  readonly party: string;
  readonly firm: string;
  readonly origin: Origin;
  readonly side: Side;
  /** For a market order, a limit that reaches every price. */
  price: Cents;
  /** What is left. */
  qty: number;
  /** Its place in the class's sequence; lower is earlier. */
  time: number;
}

interface Placed {
  /** Where it rests, if it does, and its place in the queue there. */
  level: Level | null;
  slot: number;
}

/** One side of a firm's quote in a series. Each new quote overwrites it, and it stands only while it has a level. */
export interface Quote extends InterestTerms, Placed {
  readonly kind: 'quote';
  readonly book: SeriesBook;
}

/** A firm's quote in a series. */
export type FirmQuote = Readonly<Record<Side, Quote>>;

export interface Order<B extends Book = Book> extends InterestTerms, Placed {
  readonly kind: 'order';
  readonly book: B;
  readonly originalQty: number;
  readonly tif: TimeInForce;
  place: 'arriving' | 'auction' | 'book' | Route;
}

export type SimpleOrder = Order<SeriesBook>;

export interface Response extends InterestTerms {
  readonly kind: 'response';
  readonly auction: Auction;
  /** The booked order that it stands for, which its fills reduce. */
  readonly represents: Order | null;
}

/** The Initiating Member's side of an AIM auction. */
export interface Contra extends InterestTerms {
  readonly kind: 'contra';
  readonly solicited: boolean;
}

/** Anything that can be filled. */
export type Interest = Quote | Order | Response | Contra;

export type Resting = Quote | Order;

/** One price of a book. Only `book/queue.ts` knows how its queue is kept. */
export interface Level {
  price: Cents;
  /** In time order up to `end`, with gaps. */
  readonly queue: (Resting | null)[];
  end: number;
  /** How many rest here, and for how many contracts. */
  count: number;
  size: number;
  /** No customer, and nobody else, is in an earlier slot. */
  customersFrom: number;
  othersFrom: number;
}

export interface Book {
  /** A book is one series' or one strategy's; the other name is `null`. */
  readonly series: string | null;
  readonly strategy: string | null;
  /** The last day on which its orders live. */
  readonly expiry: Day;
  /** Worst price first, so that the busy end of each list is its cheap end. */
  readonly levels: Record<Side, Level[]>;
  /** The prices of the best levels, which are asked for far more often than they change. */
  bid: Cents | null;
  offer: Cents | null;
  /** Emptied levels, for the next new prices: quotes move all day, and the collector need not follow. */
  readonly spareLevels: Level[];
  auction: Auction | null;
  /** Whether the current message or timer has changed it. */
  touched: boolean;
}

export interface SeriesBook extends Book {
  readonly series: string;
  readonly quotes: Map<string, FirmQuote>;
  readonly away: Record<Side, Cents | null>;
  /** The counting period of a quote lock. */
  lock: Timer | null;
  halted: boolean;
  /**
   * The strategies with resting orders that have this series as a leg. By name: a chain of spreads
   * from series to series would otherwise be too deep to save.
   */
  readonly strategies: Set<string>;
  /** No such strategy takes more of this series for one unit. It is 0 if there is none. */
  largestRatio: number;
}

/** One strategy's part of the complex order book. Its sides and prices are those of the normal form. */
export interface StrategyBook extends Book {
  readonly strategy: string;
  readonly type: StrategyType;
  /** Whether its legs' books list it. */
  indexed: boolean;
  readonly legs: readonly { readonly book: SeriesBook; readonly side: Side; readonly ratio: number }[];
}

export type ComplexOrder = Order<StrategyBook>;

/** What the four auctions have in common. Each mechanism extends it. */
export interface Auction<B extends Book = Book> {
  readonly mechanism: MechanismName;
  order: Order<B>;
  /** Of the engine. */
  readonly version: number;
  /** An auction keeps the settings that it began with. */
  readonly settings: ClassSettings;
  /** The stop; in HAL the exposed price, and in a COA the starting price. */
  readonly stop: Cents;
  /** No response past this price can trade. It is the stop, except in a COA. */
  worstPrice: Cents;
  /** How much of the order went into the auction. */
  readonly size: number;
  readonly startedAt: Micros;
  /** Interest with a lower `time` was there before the auction. */
  readonly startTime: number;
  readonly responses: Map<string, Response>;
  readonly responders: Set<string>;
  timer: Timer | null;
}

export type Timer = { readonly due: Micros } & (
  { readonly kind: 'auction'; readonly auction: Auction } | { readonly kind: 'lock'; readonly book: SeriesBook }
);

export interface Firm {
  readonly group: string;
  readonly appointed: boolean;
}

/** Who may send a response's id again, to modify it. */
export interface ResponseOwner {
  readonly kind: 'owner';
  readonly firm: string;
  readonly auction: string;
}

export interface ClassState {
  readonly class: string;
  readonly day: Day;
  readonly seed: string;
  /** Of the engine, whose readings it follows. */
  readonly version: number;
  now: Micros;
  /** The last `time` given out. */
  sequence: number;
  baseSettings: SettingsLayer;
  ownSettings: SettingsLayer;
  settings: ClassSettings;
  /** How a series begins that has not been heard of yet today. */
  halted: boolean;
  readonly firms: Map<string, Firm>;
  readonly books: Map<string, SeriesBook>;
  readonly strategies: Map<string, StrategyBook>;
  /** Ids used today. An order is here while it has size left, wherever it is, and `null` after that. */
  readonly ids: Map<string, Order | ResponseOwner | null>;
  readonly auctions: Map<string, Auction>;
  /** Soonest first; timers due together are in the order set. */
  readonly timers: Timer[];
}
