import { formatPrice, type Message, refOf, type ResponseMessage, type TapeEnd, type TapeEvent } from '#market';
import { endedWith, endingKind, MEASURE, SMALL_ORDER, type Ender, type EndingFacts } from './measures.js';
import type { SeenAuction } from './seen-auction.js';
import type { Step, Watch, WatchedDay } from './watched-day.js';

const ENDER_BY_REASON = new Map<string, Ender>([
  ['response_matches_quote', 'response'],
  ['quote_lock', 'lock'],
  ['quote_through_stop', 'move'],
  ['quote_fade', 'move'],
]);

/** Notes who ended each auction early and with what, and how each group responds in AIM. */
export class EndingWatch implements Watch {
  constructor(private readonly day: WatchedDay) {}

  started({ group, started }: SeenAuction): void {
    this.day.count(group, MEASURE.auctions(started.mechanism));
  }

  event(event: TapeEvent, step: Step | null): void {
    // An exposed order that opposite orders have filled has lost nothing.
    if (event.type !== 'auction_ended' || event.reason === 'filled') return;
    const auction = this.day.running.get(event.auction);
    const { firm, ts, reason, elapsedMs } = event;
    if (!auction || firm === null) return;
    // An exchange's record may name who ended an auction, and the data lack their message.
    const message = step && 'firm' in step.message && step.message.firm === firm ? step.message : null;
    const group = this.day.groupOf(firm);
    if (message?.type === 'response') this.countResponse(message, auction, true);
    const ender = enderOf(message, event, auction);
    const [ref, by] = [message ? refOf(message) : (event.row ?? ''), describe(message)];
    auction.whenSettled(() => {
      this.day.countAlike(auction, group, endedWith(ender));
      this.day.note<EndingFacts>({
        kind: endingKind(ender, auction.started.mechanism, auction.ownershipOf(group)),
        group,
        firm,
        ts,
        instrument: auction.instrument,
        auction: event.auction,
        messages: [auction.ref, ref],
        facts: { reason, elapsedMs, by, ...auction.factsFor(group) },
      });
    });
  }

  stepped({ message, rejected }: Step): void {
    if (message.type !== 'response' || rejected) return;
    const auction = this.day.running.get(message.auction);
    if (auction) this.countResponse(message, auction, false);
  }

  private countResponse(response: ResponseMessage, auction: SeenAuction, isAtQuote: boolean): void {
    if (auction.started.mechanism !== 'aim') return;
    const group = this.day.groupOf(response.firm);
    const place = (isAtQuote ? 0 : 2) + (isToken(response, auction) ? 0 : 1);
    this.day.count(group, MEASURE.responses(auction.ownershipOf(group)), place);
  }
}

/** For under a quarter of the order. */
function isToken({ qty }: ResponseMessage, { started }: SeenAuction): boolean {
  return qty * 4 < started.qty;
}

function enderOf(message: Message | null, { reason }: TapeEnd, auction: SeenAuction): Ender {
  if (!message) return ENDER_BY_REASON.get(reason) ?? 'order';
  if (message.type === 'response') return isToken(message, auction) ? 'token-response' : 'response';
  if (message.type === 'quote') return reason === 'quote_lock' ? 'lock' : 'move';
  return 'qty' in message && (message.qty ?? 0) <= SMALL_ORDER ? 'small-order' : 'order';
}

function describe(message: Message | null): string {
  if (!message) return 'a message that is not in the data';
  const at = (price: number | null, none: string): string => (price === null ? none : formatPrice(price));
  if (message.type === 'quote') return `a quote of ${at(message.bid, 'no bid')} to ${at(message.ask, 'no offer')}`;
  if (message.type === 'response') return `response ${message.id} for ${message.qty} at ${formatPrice(message.price)}`;
  if (message.type !== 'order' && message.type !== 'complex') return `a ${message.type} message`;
  return `order ${message.id} to ${message.side} ${message.qty} at ${at(message.price, 'the market')}`;
}
