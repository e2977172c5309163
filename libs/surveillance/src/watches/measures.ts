import type { Cents, MechanismName, Side } from '#market';

/* The names under which a class-day's conduct is stored. A detector with a watch of its own keeps its names beside it. */

/** Changes whenever the same tape would give other counts or sightings. */
export const SIGHTINGS_VERSION = 2;

/** Whose auction it was, to the group that acted. */
export type Ownership = 'own' | 'others';

/** Slot 0 is the one that gaming would fill, slot 1 mirrors it, and the rest lie further back. */
export const SLOTS = 5;
/** The longest timer that any rule allows. */
export const LONGEST_SLOT_MS = 5000;
/** The state of the market is taken from this long before an auction, and as long after it. */
export const AROUND_MS = 25_000;
/** An order this small costs next to nothing, so such orders are also counted on their own. */
export const SMALL_ORDER = 2;

/** Quiet, busy or crowded, by how many groups sent orders in the series around an auction. */
export const QUIET = 0;
export function stateOf(groups: number): number {
  return groups <= 1 ? QUIET : groups <= 3 ? 1 : 2;
}

/** Begins the measures that are kept class by class, for comparing like auctions. */
export const ALIKE = 'alike/';
/** The act that every auction has, under its initiator's name. */
export const STARTED = 'started';

export const MEASURE = {
  /** By slot: the auctions around which the group acted in that slot. */
  slots: (act: string, mechanism: MechanismName, whose: Ownership): string => `${act}/${mechanism}/${whose}`,
  /** The same, where no more than one other group was about. */
  quiet: (slots: string): string => `quiet/${slots}`,
  /** By the state of the market: one initiator's auctions in which the group did `act`. */
  alike: (act: string, mechanism: MechanismName, isSmall: boolean, initiator: string): string =>
    `${ALIKE}${act}/${mechanism}/${isSmall ? 'small' : 'large'}/${initiator}`,
  /** AIM responses: token ones at the quote, others at the quote, token ones elsewhere, others elsewhere. */
  responses: (whose: Ownership): string => `responses/${whose}`,
  /** Auctions started. */
  auctions: (mechanism: MechanismName): string => `auctions/${mechanism}`,
  /** Orders sent: all, those from an undeclared firm, those not for a customer, those with no account. */
  orders: 'orders',
  /** Orders and responses from a firm whose group has another name. */
  firm: (sent: 'order' | 'response', firm: string): string => `firm/${sent}/${firm}`,
  /** AIM orders accepted: all, those with no account, those that lack either account. */
  aimOrders: 'aim-orders',
  /** Sightings of one kind. */
  seen: (kind: string): string => `seen/${kind}`,
} as const;

export const ENDERS = ['order', 'small-order', 'response', 'token-response', 'lock', 'move'] as const;
export type Ender = (typeof ENDERS)[number];

export function endingKind(by: Ender, mechanism: MechanismName, whose: Ownership): string {
  return `ending/${by}/${mechanism}/${whose}`;
}

export function endedWith(by: Ender): string {
  return `ended-with-${by}`;
}

/** The auction that a sighting belongs to, and the market around it. */
export interface AuctionFacts {
  readonly initiator: string;
  readonly initiatorGroup: string;
  readonly state: number;
  /** No more than one group was about, besides the one that acted. */
  readonly alone: boolean;
}

export interface EndingFacts extends AuctionFacts {
  readonly reason: string;
  readonly elapsedMs: number;
  /** The message that ended it, in a few words. */
  readonly by: string;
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
