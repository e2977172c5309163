import type { CancelMessage, RejectReason } from '#market';
import type { Hybrid } from '../hybrid.js';
import type { Response } from '../state.js';
import { cancelOrder } from './orders.js';
import { reduce } from './reduce.js';

export function enterCancel(hybrid: Hybrid, message: CancelMessage): RejectReason | null {
  const target = hybrid.state.orders.get(message.id) ?? standingResponse(hybrid, message.id);
  if (!target || (message.firm !== null && message.firm !== target.firm)) return 'unknown_order';

  if (target.kind === 'response') {
    // 6.74A(b)(1)(I)
    const qty = Math.min(message.qty ?? target.qty, target.qty);
    reduce(hybrid, target, qty);
    hybrid.announce('response_cancelled', target, qty);
    return null;
  }
  // 6.74A(b)(1)(A)
  if (target.place === 'auction') return 'not_cancellable';
  cancelOrder(hybrid, target, Math.min(message.qty ?? target.qty, target.qty));
  return null;
}

function standingResponse({ state }: Hybrid, id: string): Response | undefined {
  const owner = state.usedIds.get(id);
  return owner ? state.auctions.get(owner.auction)?.responses.get(id) : undefined;
}
