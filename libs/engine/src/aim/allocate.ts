import { invariant, sumOf } from '#base';
import { betterFor, direction, opposite, reaches, type Cents } from '#market';
import { initiatorsShare, numbersOf } from '#rules';
import { Allocation } from '../allocation/allocation.js';
import { capClaims, claimsOf, isMarketMaker, type Claim } from '../allocation/claims.js';
import { byAlgorithm, byTime, customersFirst } from '../allocation/share.js';
import { bestResponse, responsesAt, standingResponses } from '../auction/responses.js';
import { pricesToWalk, type Midpoint } from '../auction/unrelated.js';
import { customersAt, nationalBest } from '../book/markets.js';
import type { ClassMarket } from '../class-market.js';
import type { SimpleOrder } from '../state.js';
import { RULE, type AimAuction } from './aim-auction.js';
import { PricePoint } from './price-point.js';

/*
 * Rule 6.74A(b)(3), to be read with its text at hand. `allocate` gives the order of the steps, and
 * each paragraph follows in the rule's order. Whatever the text does not say is marked `assume`, with
 * its label in docs/rules.md.
 */

/** `midpoint` is the opposite order that ended the auction, and `sameSide` one on the Agency Order's own side. */
export function allocate(
  hybrid: ClassMarket,
  auction: AimAuction,
  midpoint: Midpoint | null,
  sameSide: SimpleOrder | null,
): void {
  const allocation = new Allocation(hybrid, auction.order, auction);
  const reached: PricePoint[] = [];
  for (const price of bestPrices(auction, midpoint)) {
    if (auction.order.qty === 0) break;
    const at = new PricePoint(hybrid, auction, price, midpoint, allocation);
    reached.push(at);
    lockedCustomer.movePrice(at); // (I)
    publicCustomers(at); // (B)
    marketableOrder(at); // (D)
    limitOrder(at); // (E)
    if (auction.autoMatch)
      autoMatch(at); // (G)
    else singlePrice(at); // (F)
    if (isUnimproved(at))
      noImprovement(at); // (H)
    else matchingAlgorithm(at); // (C)
    stoppedBalance(at); // (a)(2), (a)(3)
  }
  invariant(auction.order.qty === 0, 'an Agency Order fills in full at its stop or better');
  allocation.print();
  for (const at of reached) lockedCustomer.fillFromResponses(at); // (I)
  if (sameSide) leftoverResponses(hybrid, auction, sameSide); // The last sentence
}

/** (A): the best prices come first, and may be those of quotes and orders outside the auction. */
function bestPrices(auction: AimAuction, midpoint: Midpoint | null): Cents[] {
  return pricesToWalk(auction, midpoint);
}

/** (B): public customers have priority. */
function publicCustomers(at: PricePoint): void {
  at.award(byTime(at.customers, at.left), RULE.customer);
}

/** (C): the class's matching algorithm applies, with no participation entitlement. */
function matchingAlgorithm(at: PricePoint): void {
  at.award(byAlgorithm(at.others, at.left, at.auction.settings), RULE.algorithm);
}

/** (D): a marketable opposite order that ended the auction trades midway between the best response and the NBBO. */
function marketableOrder(at: PricePoint): void {
  const { unrelated: one } = at;
  if (one?.marketable) at.fill(one.order, Math.min(one.order.qty, at.left), RULE.marketableOrder, one.basis);
}

/** (E): one that is not marketable trades midway between the best response and its own limit. */
function limitOrder(at: PricePoint): void {
  const { unrelated: one } = at;
  if (one && !one.marketable) at.fill(one.order, Math.min(one.order.qty, at.left), RULE.limitOrder, one.basis);
}

/** (F): at its single price the Initiating Member has a share of the order, and more if only one Market-Maker matches. */
function singlePrice(at: PricePoint): void {
  const { hybrid, auction } = at;
  if (!isFinalPrice(at)) return;
  if (auction.lastPriority) {
    hybrid.assume('A11 last priority');
    return;
  }
  const { initiatorPercent, initiatorPercentAgainstOne } = numbersOf(auction.settings);
  const marketMakers = new Set(at.others.filter(isMarketMaker).map(({ interest }) => interest.firm));
  // (H) names the ordinary share, however few match.
  const percent = marketMakers.size === 1 && !isUnimproved(at) ? initiatorPercentAgainstOne : initiatorPercent;
  fillShare(at, RULE.singlePrice, percent, auction.order.originalQty, Infinity);
}

/** (G): with auto-match it matches in full at each price until the balance can be filled, and there has a share of that. */
function autoMatch(at: PricePoint): void {
  const { contra, settings, stop } = at.auction;
  const match = matchAt(at);
  if (!isFinalPrice(at)) at.fill(contra, match, RULE.autoMatch, `matches responses for ${match}`);
  else
    fillShare(
      at,
      RULE.autoMatch,
      numbersOf(settings).initiatorPercent,
      at.balance,
      at.price === stop ? Infinity : match,
    );
}

/** (G): "the price and size of all Auction responses". */
function matchAt({ hybrid, auction, price, responseSize }: PricePoint): number {
  const { autoMatchLimit, contra } = auction;
  if (autoMatchLimit === null || reaches(contra.side, autoMatchLimit, price)) return responseSize;
  if (responseSize > 0) hybrid.assume('A11 auto-match limit');
  return 0;
}

/** The last price at which the Initiating Member trades: the stop or, under (G), the first that fills the balance. */
function isFinalPrice(at: PricePoint): boolean {
  const { auction } = at;
  return at.price === auction.stop || (auction.autoMatch && at.size + matchAt(at) >= at.balance);
}

/** (F), (G): "the greater of one contract or" a percentage. `most` is what it has offered at this price. */
function fillShare(at: PricePoint, rule: string, percent: number, ofTheRule: number, most: number): void {
  const { hybrid, auction, left } = at;
  const base = auction.settings.aimShareAfterCustomers ? left : ofTheRule;
  const exact = (base * percent) / 100;
  const share = initiatorsShare(numbersOf(auction.settings), base, percent);
  const qty = Math.min(share, left, most);
  if (qty === share && share < Math.min(exact, left)) hybrid.assume('A7 share rounds down');
  if (most < Math.min(share, left)) hybrid.assume('A7 share held to the match');

  const due = Math.floor(exact);
  const steps = [`${percent}% of ${base} is ${due}`];
  if (share > due) steps.push('raised to one contract');
  if (qty < due) steps.push(qty === most ? `held to the ${most} matched` : `held to the ${qty} left`);
  at.fill(auction.contra, qty, rule, steps.join(', '));
}

/** (H): the price is the one that the Exchange showed when the auction began. */
function isUnimproved({ auction, price }: PricePoint): boolean {
  return price === auction.startingOffer;
}

/** (H): what has rested unchanged goes first. The rest is capped at the balance, and the Initiating Member has no part in it. */
function noImprovement(at: PricePoint): void {
  const { settings, startTime, order } = at.auction;
  const isUnchanged = ({ interest }: Claim): boolean => interest.time < startTime;
  at.award(byAlgorithm(at.others.filter(isUnchanged), at.left, settings), RULE.noImprovement, 'resting unchanged');
  const balance = at.left;
  const newer = at.others.filter((claim) => !isUnchanged(claim) && claim.interest.firm !== order.firm);
  const capped = capClaims(newer, () => balance);
  at.award(byAlgorithm(capped, balance, settings), RULE.noImprovement, `capped at the balance of ${balance}`);
}

/** (I): the auction's price locks a customer who is booked on the Agency Order's side. */
const lockedCustomer = {
  /** Unless the responses can fill both, the Agency Order trades one increment worse. */
  movePrice(at: PricePoint): void {
    const { order, stop, settings } = at.auction;
    const booked = sumOf(customersAt(order.book, order.side, at.price), ({ qty }) => qty);
    if (booked === 0 || at.responseSize >= at.balance + booked) return;
    const worse = at.price + direction(order.side) * settings.aimIncrement;
    at.printsAt = betterFor(order.side, worse, stop);
    if (at.printsAt !== worse) at.hybrid.assume('A9 never past the stop');
  },

  /** What the responses have left then trades with each such customer, at its own price. */
  fillFromResponses({ hybrid, auction, price }: PricePoint): void {
    for (const customer of customersAt(auction.order.book, auction.order.side, price)) {
      const allocation = new Allocation(hybrid, customer, auction);
      takeResponses(auction, allocation, price, RULE.lockedCustomer);
      allocation.print();
    }
  },
};

/** The last sentence: what the responses have left trades with the order that ended the auction. */
function leftoverResponses(hybrid: ClassMarket, auction: AimAuction, order: SimpleOrder): void {
  const allocation = new Allocation(hybrid, order, auction);
  const limit = betterFor(order.side, order.price, nationalBest(order.book, opposite(order.side)));
  const best = (): Cents | null => bestResponse(auction, standingResponses(auction));
  for (let price = best(); order.qty > 0 && price !== null && reaches(order.side, limit, price); price = best()) {
    takeResponses(auction, allocation, price, RULE.leftover);
  }
  allocation.print();
}

function takeResponses(auction: AimAuction, allocation: Allocation, price: Cents, rule: string): void {
  const claims = claimsOf(responsesAt(auction, price));
  allocation.award(customersFirst(claims, allocation.taker.qty, auction.settings, null), price, rule);
}

/** (a)(2), (a)(3): the Initiating Member stopped the entire order, and takes what nobody else did. */
function stoppedBalance(at: PricePoint): void {
  const { contra, order, stop, settings } = at.auction;
  if (!isFinalPrice(at)) return;
  const stopRule = order.originalQty < numbersOf(settings).largeOrder ? RULE.smallStop : RULE.largeStop;
  at.fill(contra, at.left, at.price === stop ? stopRule : RULE.autoMatch, 'the balance');
}
