import {
  MECHANISMS,
  type AuctionEndedEvent,
  type AuctionStartedEvent,
  type Counterparty,
  type EngineEvent,
  type MechanismName,
  type OrderEvent,
  type TradeEvent,
} from './events.js';
import type { MessageRef } from './refs.js';
import type { Micros } from './time.js';

/*
 * A tape is a class-day's events, from the engine or from the exchange's record. The engine knows
 * everything about its own; a record may leave things out, and those are `null`.
 */

type Unsure<Event, Field extends keyof Event> = Omit<Event, Field> & { readonly [Name in Field]: Event[Name] | null };

interface FromRecord {
  /** The recorded row that tells of it. */
  readonly row?: MessageRef;
  /** Where it stands in the tape, if it had to wait for a message that never came. */
  readonly placedAt?: Micros;
}

type Terms = 'firm' | 'side' | 'qty' | 'orderQty' | 'stop' | 'autoMatch';

export interface TapeStart extends Omit<Unsure<AuctionStartedEvent, Terms>, 'mechanism'>, FromRecord {
  readonly mechanism: string;
  /** The record gives neither side of the NBBO, which was worked out from quotes, booked orders and away prices. */
  readonly nbboRebuilt?: true;
  /** The order's own message had not come. */
  readonly orderUnseen?: true;
}

export interface TapeEnd extends Omit<Unsure<AuctionEndedEvent, 'responders'>, 'reason'>, FromRecord {
  readonly reason: string;
}

export interface TapeTrade extends Omit<TradeEvent, 'counterparty'>, FromRecord {
  readonly counterparty: Counterparty | 'unknown' | null;
  readonly tradeId?: string;
  /** It cannot be told whether the order that it belongs to is small, or whether either side is. */
  readonly unsized?: readonly ('owner' | 'either')[];
  /** A party that has no message of its own. */
  readonly partyUnseen?: true;
  readonly oneSided?: true;
}

/** Takes back the trade that it repeats. A correction is this, and then a trade at the new terms. */
export interface BustEvent extends Omit<TapeTrade, 'type'> {
  readonly type: 'bust';
  readonly corrects: boolean;
}

export interface TapeOrderEvent extends OrderEvent, FromRecord {
  /** A record does not say that an order was booked. One that could not trade is taken to have been. */
  readonly inferred?: true;
}

export type TapeEvent =
  | Exclude<EngineEvent, OrderEvent | AuctionStartedEvent | AuctionEndedEvent | TradeEvent>
  | TapeOrderEvent
  | TapeStart
  | TapeEnd
  | TapeTrade
  | BustEvent;

/** What a recorded trade has in place of a paragraph, and in place of a side that it does not name. */
export const AS_RECORDED = 'as recorded';
export const UNNAMED_PARTY = '(not named)';

/** The `basis` of a trade that stands in place of a busted one. */
export const CORRECTED = 'corrected';

export function isMechanism(name: string): name is MechanismName {
  return (MECHANISMS as readonly string[]).includes(name);
}

/** When it came, as the messages around it see it. */
export function placeOf(event: TapeEvent): Micros {
  return (event as FromRecord).placedAt ?? event.ts;
}
