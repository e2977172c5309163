import { betterFor, opposite, reaches, type Cents } from '#market';
import { Allocation } from '../allocation/allocation.js';
import { claimsOf } from '../allocation/claims.js';
import { customersFirst } from '../allocation/share.js';
import { bestResponse, liveResponsesAt } from '../auction/responses.js';
import { customersAt, nationalBest } from '../book/markets.js';
import type { ClassMarket } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import { RULE, type AimAuction } from './aim-auction.js';

/* What the responses have left once the Agency Order is filled. */

/** (b)(3)(I): they fill the customers booked at a price that the allocation reached, each in turn. */
export function fillLockedCustomers(hybrid: ClassMarket, auction: AimAuction, price: Cents): void {
  for (const customer of customersAt(auction.order.book, auction.order.side, price)) {
    const allocation = new Allocation(hybrid, customer, auction);
    takeResponses(auction, allocation, price, RULE.lockedCustomer);
    allocation.print();
  }
}

/** The last sentence of (b)(3): they trade with the same-side order that ended the auction. */
export function fillEndingOrder(hybrid: ClassMarket, auction: AimAuction, order: SimpleOrder): void {
  const allocation = new Allocation(hybrid, order, auction);
  const limit = betterFor(order.side, order.price, nationalBest(order.book, opposite(order.side)));
  let price = bestResponse(auction);
  while (order.qty > 0 && price !== null && reaches(order.side, limit, price)) {
    takeResponses(auction, allocation, price, RULE.leftover);
    price = bestResponse(auction);
  }
  allocation.print();
}

function takeResponses(auction: AimAuction, allocation: Allocation, price: Cents, rule: string): void {
  const claims = claimsOf(liveResponsesAt(auction, price));
  allocation.award(customersFirst(claims, allocation.taker.qty, auction.settings, null), price, rule);
}
