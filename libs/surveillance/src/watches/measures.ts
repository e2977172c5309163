import type { Cents, MechanismName, Side } from '#market';

/* The names under which a class-day's conduct is stored, and what each holds. Observers write them and detectors read them. */

/** Whose auction it was, to the group that acted. */
export type Ownership = 'own' | 'others';

/** What is counted around the start of an auction. */
export type TimedAct = 'orders' | 'small-orders' | 'locks' | 'moves' | 'followers' | 'widenings';

/** Slot 0 is the one that gaming would fill, slot 1 mirrors it, and the rest lie further back. */
export const SLOTS = 5;
export const LONGEST_SLOT_MS = 3000;
/** An order this small costs next to nothing, so such orders are also counted on their own. */
export const SMALL_ORDER = 2;
export const WIDENING_SLOT_MS = 5000;
export const WIDENING_RETURNS_MS = 30_000;

export const MEASURE = {
  /** By slot: the auctions around which the group acted in that slot. */
  slots: (act: TimedAct, mechanism: MechanismName, whose: Ownership): string => `${act}/${mechanism}/${whose}`,
  /** AIM responses: token ones at the quote, others at the quote, token ones elsewhere, others elsewhere. */
  responses: (whose: Ownership): string => `responses/${whose}`,
  /** Auctions started. */
  auctions: (mechanism: MechanismName): string => `auctions/${mechanism}`,
  /** Orders sent: all, those from an undeclared firm, those not for a customer. */
  orders: 'orders',
  /** AIM orders accepted: all, those with no account, those that lack either account. */
  aimOrders: 'aim-orders',
  /** Trades of the group's customers' orders, outside AIM. */
  customerTrades: 'customer-trades',
  /** Sightings of one kind. */
  seen: (kind: string): string => `seen/${kind}`,
} as const;

export const ENDERS = ['order', 'small-order', 'response', 'token-response', 'lock', 'move'] as const;
export type Ender = (typeof ENDERS)[number];

export const KIND = {
  ending: (by: Ender, mechanism: MechanismName, whose: Ownership): string => `ending/${by}/${mechanism}/${whose}`,
  follower: (mechanism: MechanismName): string => `follower/${mechanism}`,
  widening: 'widening',
  /** An AIM order of one or two contracts, whose account sent another like it that day. */
  piece: 'piece',
  sameAccount: 'same-account',
  /** An AIM order whose two accounts traded the same size the other way that day. */
  reversal: 'reversal',
  solicitedMaker: 'solicited/maker',
  solicitedAffiliate: 'solicited/affiliate',
  unexposed: 'unexposed',
} as const;

export interface EndingFacts {
  readonly reason: string;
  readonly elapsedMs: number;
  readonly initiator: string;
  /** The message that ended it, in a few words. */
  readonly by: string;
}

export interface FollowerFacts {
  readonly id: string;
  readonly side: Side;
  readonly qty: number;
  readonly elapsedMs: number;
  /** What the order had traded a moment later, in cents times contracts. */
  readonly traded: number;
  /** The groups that were shown the auctioned order, its own first. */
  readonly shown: readonly string[];
}

export interface WideningFacts {
  readonly side: Side;
  readonly from: Cents;
  readonly to: Cents;
  readonly beforeMs: number;
  readonly returnedAfterMs: number;
}

export interface AimFacts {
  readonly side: Side;
  readonly qty: number;
  readonly account: string | null;
  readonly contraFirm: string | null;
  readonly contraAccount: string | null;
  /** The stop. For an order that was rejected, the price that it asked for, or 0. */
  readonly price: Cents;
}

export interface UnexposedFacts {
  readonly order: string;
  readonly principal: string;
  readonly qty: number;
  readonly price: Cents;
  readonly exposedMs: number;
  /** How long the firm had been bidding or offering when the order came; negative if it began later. */
  readonly standingMs: number;
}
