import { betterFor, opposite, reaches, type Cents, type RejectReason, type ResponseMessage } from '#market';
import { follows } from '#rules';
import { claimsOf, type Claim } from '../allocation/claims.js';
import { restingAt } from '../book/levels.js';
import { exchangeBest } from '../book/markets.js';
import type { ClassMarket } from '../class-market.js';
import type { Auction, Interest, Order, Response } from '../state.js';

/** Finds a response's auction and hands the response to its mechanism. */
export function enterResponse(hybrid: ClassMarket, message: ResponseMessage): RejectReason | null {
  const { ids, auctions } = hybrid.state;
  const holder = ids.get(message.id);
  const isOwn = holder?.kind === 'owner' && holder.firm === message.firm && holder.auction === message.auction;
  if (holder !== undefined && !isOwn) return 'duplicate_id';
  const auction = auctions.get(message.auction);
  const series = auction?.order.book.series ?? null;
  if (!auction || (series !== null && message.series !== null && message.series !== series)) return 'unknown_auction';
  return hybrid.mechanismOf(auction).respond(hybrid, auction, message);
}

function representedOrder(hybrid: ClassMarket, message: ResponseMessage): Order | null {
  return message.forOrder === null ? null : hybrid.order(message.forOrder);
}

/** Appointed market makers, and members acting for their own order at the top of the book. */
export function mayRespond(hybrid: ClassMarket, { order }: Auction, message: ResponseMessage): boolean {
  if (message.forOrder === null) return hybrid.isAppointed(message.firm);
  const represented = representedOrder(hybrid, message);
  const contra = opposite(order.side);
  return (
    represented?.place === 'book' &&
    represented.firm === message.firm &&
    represented.book === order.book &&
    represented.side === contra &&
    represented.price === exchangeBest(order.book, contra)
  );
}

/** The checks that AIM and SAL share, in their order. */
export function responseProblem(
  hybrid: ClassMarket,
  auction: Auction,
  message: ResponseMessage,
  increment: Cents,
): RejectReason | null {
  const { book, side } = auction.order;
  const bid = exchangeBest(book, side);
  if (!mayRespond(hybrid, auction, message)) return 'not_eligible_responder';
  if (message.price <= 0 || message.price % increment !== 0) return 'bad_increment';
  if (bid !== null && !reaches(side, message.price, bid)) return 'crosses_quote';
  return message.qty > (representedOrder(hybrid, message)?.qty ?? Infinity) ? 'response_too_large' : null;
}

/** Enters a response as new interest, in place of any that had its id. */
export function addResponse(
  hybrid: ClassMarket,
  auction: Auction,
  message: ResponseMessage,
  terms: Partial<Pick<Response, 'price' | 'side' | 'origin' | 'represents'>> = {},
): Response {
  const { represents = representedOrder(hybrid, message) } = terms;
  const response: Response = {
    kind: 'response',
    party: message.id,
    firm: message.firm,
    origin: terms.origin ?? represents?.origin ?? 'market_maker',
    side: terms.side ?? opposite(auction.order.side),
    price: terms.price ?? message.price,
    qty: message.qty,
    time: hybrid.nextTime(),
    auction,
    represents,
  };
  auction.responses.delete(response.party);
  auction.responses.set(response.party, response);
  hybrid.state.ids.set(response.party, { kind: 'owner', firm: message.firm, auction: message.auction });
  if (isLive(response)) auction.responders.add(response.firm);
  return response;
}

/** It stands while any order that it represents has size left. */
function isStanding({ auction, side, represents }: Response): boolean {
  return side !== auction.order.side && represents?.qty !== 0;
}

/** One past the worst price is accepted, since that price is secret. It stands, but never meets the auctioned order. */
export function isLive(response: Response): boolean {
  const { auction, price } = response;
  return isStanding(response) && reaches(auction.order.side, auction.worstPrice, price);
}

export function liveResponses(auction: Auction): Response[] {
  const live: Response[] = [];
  for (const response of auction.responses.values()) if (isLive(response)) live.push(response);
  return live;
}

function stands(response: Response): boolean {
  return follows(response.auction, 'A2 a response past the stop stands') ? isStanding(response) : isLive(response);
}

export function standingResponses(auction: Auction): Response[] {
  return [...auction.responses.values()].filter(stands);
}

export function responsesAt(auction: Auction, price: Cents): Interest[] {
  return withResponsesAt([], auction, price);
}

/** The responses and the book's interest that the auctioned order meets at one price. */
export function claimsAt(auction: Auction, price: Cents): readonly Claim[] {
  const { book, side } = auction.order;
  return claimsOf(withResponsesAt(restingAt(book, opposite(side), price), auction, price));
}

function withResponsesAt(interests: Interest[], { responses }: Auction, price: Cents): Interest[] {
  for (const response of responses.values()) if (response.price === price && stands(response)) interests.push(response);
  return interests;
}

export function bestResponse(auction: Auction, responses: readonly Response[] = liveResponses(auction)): Cents | null {
  return responses.reduce<Cents | null>((best, { price }) => betterFor(auction.order.side, price, best), null);
}
