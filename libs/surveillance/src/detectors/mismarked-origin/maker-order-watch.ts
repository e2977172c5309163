import { strategyName } from '#engine';
import { refOf, type Side } from '#market';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

export const UNAPPOINTED = 'unappointed';

export interface MarkedFacts {
  readonly id: string;
  readonly side: Side;
  readonly qty: number;
  readonly account: string | null;
}

/** Notes orders marked as a market maker's, from a declared firm that is appointed in no class at all. */
export class MakerOrderWatch implements Watch {
  constructor(private readonly day: WatchedDay) {}

  stepped({ message, rejected }: Step): void {
    if (rejected || !('account' in message) || !('origin' in message) || message.origin !== 'market_maker') return;
    const { day } = this;
    const { ts, id, firm, side, qty, account } = message;
    if (day.appointmentsOf(firm)?.length !== 0) return;
    day.note<MarkedFacts>({
      kind: UNAPPOINTED,
      group: day.groupOf(firm),
      firm,
      ts,
      instrument: message.type === 'complex' ? strategyName(message.legs) : message.series,
      auction: message.type === 'aim' ? id : null,
      messages: [refOf(message)],
      facts: { id, side, qty, account },
    });
  }
}
