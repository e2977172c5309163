import type { Sighting } from '#market';
import { aimSighting } from '../../watches/aim-orders.js';
import type { AimFacts } from '../../watches/measures.js';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

export const SAME_ACCOUNT = 'same-account';
/** An AIM order that could be part of a circle: that day, in that series, its buyer also sold and its seller also bought. */
export const CROSS = 'cross';

export function accountsOf({ side, account, contraAccount }: AimFacts): Record<'buyer' | 'seller', string> {
  const [agency, contra] = [account ?? '', contraAccount ?? ''];
  return side === 'buy' ? { buyer: agency, seller: contra } : { buyer: contra, seller: agency };
}

export class CrossWatch implements Watch {
  private readonly crosses: Sighting<AimFacts>[] = [];
  /** By series and account. */
  private readonly bought = new Set<string>();
  private readonly sold = new Set<string>();

  constructor(private readonly day: WatchedDay) {}

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'aim' || rejected || message.account === null || message.contraAccount === null) return;
    const isSame = message.account === message.contraAccount;
    const order = aimSighting(this.day, isSame ? SAME_ACCOUNT : CROSS, message, false);
    if (isSame) {
      this.day.note(order);
      return;
    }
    const { buyer, seller } = accountsOf(order.facts);
    this.crosses.push(order);
    this.bought.add(`${message.series} ${buyer}`);
    this.sold.add(`${message.series} ${seller}`);
  }

  atTheClose(): Sighting[] {
    return this.crosses.filter(({ instrument, facts }) => {
      const { buyer, seller } = accountsOf(facts);
      return this.sold.has(`${instrument} ${buyer}`) && this.bought.has(`${instrument} ${seller}`);
    });
  }
}
