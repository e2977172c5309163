import { aimSighting } from '../../watches/aim-orders.js';
import type { Step, Watch, WatchedDay } from '../../watches/watched-day.js';

export const SOLICITED_MAKER = 'solicited/maker';
export const SOLICITED_AFFILIATE = 'solicited/affiliate';

/** 6.74A.04. An attempt counts whichever reason the engine gave first. An affiliate's customer is not the affiliate. */
export class SolicitationWatch implements Watch {
  constructor(private readonly day: WatchedDay) {}

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'aim' || message.contraFirm === null) return;
    const { day } = this;
    const { contraFirm, contraOrigin } = message;
    if (day.isAppointed(contraFirm)) day.note(aimSighting(day, SOLICITED_MAKER, message, rejected));
    else if (!rejected && contraOrigin !== 'customer' && day.makerGroups.has(day.groupOf(contraFirm))) {
      day.note(aimSighting(day, SOLICITED_AFFILIATE, message, rejected));
    }
  }
}
