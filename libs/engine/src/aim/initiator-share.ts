import type { Cents } from '#market';
import { isMarketMaker, type Claim } from '../allocation/claims.js';
import type { AimAuction } from './aim-auction.js';

export interface InitiatorShare {
  readonly qty: number;
  readonly basis: string;
}

/** One price of the walk, as it stood when the walk reached it. */
export interface PricePoint {
  readonly price: Cents;
  readonly claims: readonly Claim[];
  /** What was left of the Agency Order. */
  readonly balance: number;
  /** The size of the live responses, which auto-match matches. */
  readonly responseSize: number;
}

/** (b)(3)(F) and (G): the Initiating Member's share at its final price, after the customers there. */
export function initiatorShare(auction: AimAuction, point: PricePoint): InitiatorShare {
  const { order, autoMatch } = auction;
  const percent = !autoMatch && isMatchedByOneMarketMaker(auction, point) ? 50 : 40;
  const wholeBase = autoMatch ? point.balance : order.originalQty;
  const base = auction.settings.aimShareAfterCustomers ? order.qty : wholeBase;
  const due = Math.floor((base * percent) / 100);
  const match = autoMatch && point.price !== auction.stop ? point.responseSize : Infinity;
  const qty = Math.min(Math.max(1, due), order.qty, match);

  const steps = [`${percent}% of ${base} is ${due}`];
  if (due === 0) steps.push('raised to one contract');
  if (qty < due) steps.push(qty === match ? `held to the ${match} matched` : `held to the ${qty} left`);
  return { qty, basis: steps.join(', ') };
}

/** With no improvement, (b)(3)(H) fixes the share at 40%. */
function isMatchedByOneMarketMaker(auction: AimAuction, { price, claims }: PricePoint): boolean {
  const firms = new Set(claims.filter(isMarketMaker).map(({ interest }) => interest.firm));
  return firms.size === 1 && price !== auction.startingOffer;
}
