import type { CancelMessage, RejectReason } from '#market';
import type { ClassMarket } from '../class-market.js';
import type { Auction, Order, Response } from '../state.js';
import { reduce } from './reduce.js';

export function enterCancel(hybrid: ClassMarket, message: CancelMessage): RejectReason | null {
  const target = standing(hybrid, message.id);
  if (!target || (message.firm !== null && message.firm !== target.firm)) return 'unknown_order';

  const auction = auctionHolding(target);
  if (auction && !hybrid.mechanismOf(auction).cancellable[target.kind]) return 'not_cancellable';

  const qty = Math.min(message.qty ?? target.qty, target.qty);
  reduce(hybrid, target, qty);
  hybrid.announce(target.kind === 'order' ? 'cancelled' : 'response_cancelled', target, qty);
  return null;
}

function auctionHolding(target: Order | Response): Auction | null {
  if (target.kind === 'response') return target.auction;
  return target.place === 'auction' ? target.book.auction : null;
}

function standing({ state }: ClassMarket, id: string): Order | Response | null {
  const holder = state.ids.get(id) ?? null;
  return holder?.kind === 'owner' ? (state.auctions.get(holder.auction)?.responses.get(id) ?? null) : holder;
}
