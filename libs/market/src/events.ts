import type { MessageType } from './messages.js';
import type { Cents } from './price.js';
import type { Side } from './side.js';
import type { Micros } from './time.js';

export const MECHANISMS = ['aim', 'sal', 'hal', 'coa'] as const;
export type MechanismName = (typeof MECHANISMS)[number];

export const END_REASONS = [
  'timer',
  'same_side_order',
  'opposite_marketable_order',
  'opposite_limit_order',
  'response_matches_quote',
  'quote_lock',
  'quote_through_stop',
  'quote_fade',
  'filled',
  'halt',
] as const;
export type EndReason = (typeof END_REASONS)[number];

export type RejectReason =
  | 'duplicate_id'
  | 'halted'
  | 'not_appointed'
  | 'bad_increment'
  | 'crossed_quote'
  | 'unknown_order'
  | 'not_cancellable'
  | 'not_eligible'
  | 'size_out_of_range'
  | 'auction_in_progress'
  | 'too_few_quoters'
  | 'auto_match_needs_principal'
  | 'solicited_market_maker'
  | 'no_nbbo'
  | 'bad_stop_price'
  | 'bad_duration'
  | 'unknown_auction'
  | 'not_eligible_responder'
  | 'crosses_quote'
  | 'response_too_large'
  | 'worse_than_exposed'
  | 'trade_through'
  | 'bad_legs'
  | 'refused_by_exchange';

export type Route = 'par' | 'linkage_pa' | 'linkage_p';

/** Who traded with an auctioned order, as item 13 of the pilot report divides them. */
export const COUNTERPARTIES = ['initiator', 'marketMakers', 'otherMembers', 'customers', 'unrelated'] as const;
export type Counterparty = (typeof COUNTERPARTIES)[number];

interface Stamp {
  readonly ts: Micros;
  readonly class: string;
  /** `null` where the event has no single series. */
  readonly series: string | null;
}

/** Something that happened to `qty` of one order or response. */
interface OrderNews extends Stamp {
  readonly id: string;
  readonly firm: string;
  readonly side: Side;
  readonly qty: number;
  readonly price: Cents | null;
}

export interface OrderEvent extends OrderNews {
  readonly type: 'accepted' | 'booked' | 'cancelled' | 'response_cancelled' | 'lapsed' | 'linkage_fill';
}

export interface RoutedEvent extends OrderNews {
  readonly type: 'routed';
  readonly to: Route;
}

export interface RejectedEvent extends Stamp {
  readonly type: 'rejected';
  readonly id: string;
  readonly firm: string | null;
  readonly reason: RejectReason;
  /** The type of the message refused. */
  readonly message: MessageType;
}

export interface TradeEvent extends Stamp {
  readonly type: 'trade';
  readonly price: Cents;
  readonly qty: number;
  readonly buy: string;
  readonly sell: string;
  /** The paragraph that gave this fill. */
  readonly rule: string;
  /** The arithmetic, where the paragraph alone does not show it. */
  readonly basis: string | null;
  readonly auction: string | null;
  readonly buyFirm: string | null;
  readonly sellFirm: string | null;
  /** The original size of the order on each side; `null` where that side is not an order. */
  readonly buyOrderQty: number | null;
  readonly sellOrderQty: number | null;
  /** The side whose order the trade belongs to in the pilot report; `null` between two quotes. */
  readonly owner: Side | null;
  /** Set when the owner is an auctioned order. */
  readonly counterparty: Counterparty | null;
}

/** In the strategy's normal form, with `qty` in units. Its legs' trades follow it. */
export interface ComplexTradeEvent
  extends Stamp, Pick<TradeEvent, 'price' | 'qty' | 'buy' | 'sell' | 'rule' | 'basis' | 'auction'> {
  readonly type: 'complex_trade';
  readonly strategy: string;
  readonly counterparty: Counterparty | 'legs' | null;
}

/** A commitment to trade with an order that HAL has exposed. */
export interface LastSaleEvent extends Stamp {
  readonly type: 'last_sale';
  readonly auction: string;
  readonly price: Cents;
  readonly qty: number;
}

export interface AuctionStartedEvent extends Stamp {
  readonly type: 'auction_started';
  /** Set in a COA, which has no series. */
  readonly strategy: string | null;
  readonly auction: string;
  readonly mechanism: MechanismName;
  readonly firm: string;
  readonly side: Side;
  /** What is auctioned, and the order's original size. */
  readonly qty: number;
  readonly orderQty: number;
  /** The stop; in HAL the exposed price, and in a COA the starting price. */
  readonly stop: Cents;
  readonly nationalBid: Cents | null;
  readonly nationalAsk: Cents | null;
  readonly autoMatch: boolean;
  readonly durationMs: number;
  /** True when no timer was recorded, so that the auction is simulated rather than replayed. */
  readonly timerDrawn: boolean;
}

export interface AuctionEndedEvent extends Stamp {
  readonly type: 'auction_ended';
  readonly auction: string;
  readonly reason: EndReason;
  readonly elapsedMs: number;
  /** The firm whose message ended it early, and whether that firm was in the initiator's group. */
  readonly firm: string | null;
  readonly affiliated: boolean | null;
  /** For `quote_lock`: the existing price at which the quote locked. */
  readonly lockedAt: 'bid' | 'offer' | null;
  /** For AIM's `same_side_order`: the order's limit reached nothing but the hidden stop. */
  readonly stopOnly: boolean | null;
  /** How many firms sent a response that could have traded. */
  readonly responders: number;
}

/** With no series, it is of the whole class. A halt withdraws the quotes there. */
export interface HaltEvent extends Stamp {
  readonly type: 'halted' | 'resumed';
}

export type EngineEvent =
  | HaltEvent
  | OrderEvent
  | RoutedEvent
  | RejectedEvent
  | TradeEvent
  | ComplexTradeEvent
  | LastSaleEvent
  | AuctionStartedEvent
  | AuctionEndedEvent;
