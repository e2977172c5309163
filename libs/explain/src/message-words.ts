import { inNormalForm, strategyName } from '#engine';
import {
  type Cents,
  type ComplexMessage,
  formatPrice,
  type Message,
  type OrderTerms,
  reaches,
  type TapeEvent,
  type TapeStart,
} from '#market';
import { originLabel, rejectLabel, ROUTE_LABELS } from '#tables';

export function priceOr(price: Cents | null, none: string): string {
  return price === null ? none : formatPrice(price);
}

/** A complex order's terms, just as they are written. */
export function complexTerms({ side, qty, legs, price }: ComplexMessage): string {
  const written = legs.map((leg) => `${leg.side === 'buy' ? '+' : '-'}${leg.ratio} ${leg.series}`);
  return `${side} ${qty} of ${written.join(' ')} at ${formatPrice(price)}`;
}

/** Its series or strategy is named only if that is not the auction's. */
export function describeMessage(message: Message, start: TapeStart): string {
  const series = 'series' in message ? message.series : null;
  const where = series === null || series === start.series ? '' : ` in ${series}`;
  const whose = ({ origin }: OrderTerms): string => lowered(originLabel(origin));
  switch (message.type) {
    case 'aim':
      return `AIM order ${message.id} to ${message.side} ${message.qty}${where}${message.price === null ? '' : `, limit ${formatPrice(message.price)}`}`;
    case 'order':
      return `Order ${message.id} to ${message.side} ${message.qty}${where} at ${priceOr(message.price, 'the market')}, ${whose(message)}`;
    case 'complex': {
      const normal = inNormalForm(message);
      const isOwn = strategyName(message.legs) === start.strategy;
      const terms = isOwn ? `${normal.side} ${normal.qty} at ${formatPrice(normal.price)}` : complexTerms(normal);
      const sent =
        normal.side === message.side
          ? ''
          : ` (sent with its legs reversed, to ${message.side} at ${formatPrice(message.price)})`;
      return `Order ${message.id} to ${terms}${sent}, ${whose(message)}`;
    }
    case 'response':
      return `Response ${message.id} ${message.side === null ? 'for' : `to ${message.side}`} ${message.qty} at ${formatPrice(message.price)}${message.auction === start.auction ? '' : ` in auction ${message.auction}`}${message.forOrder === null ? '' : `, for order ${message.forOrder}`}`;
    case 'quote':
    case 'away':
      return `${message.type === 'away' ? 'Away' : 'Quote'} ${priceOr(message.bid, 'no bid')} to ${priceOr(message.ask, 'no offer')}, ${message.bidSize} by ${message.askSize}${where && `,${where}`}`;
    case 'cancel':
      return `Cancel ${message.qty === null ? '' : `${message.qty} of `}${message.id}${where}`;
    case 'halt':
    case 'resume':
      return `${message.type === 'halt' ? 'Halt' : 'Trading resumed'} in ${message.series ?? `class ${message.class}`}`;
    case 'routed_fill':
      return `Fill of routed order ${message.id}, ${message.qty} at ${formatPrice(message.price)}`;
    case 'recorded_auction':
      return `The exchange's record of auction ${message.id}`;
    case 'recorded_trade':
      return `Recorded trade of ${message.qty}${where} at ${formatPrice(message.price)}`;
    case 'recorded_bust':
      return `${message.qty === null ? 'Bust' : 'Correction'} of trade ${message.tradeId}${where}`;
    case 'class':
      return 'Class settings';
    case 'firm':
      return "The firm's group and appointments";
  }
}

/** Why a response to this auction, though accepted, had no chance. */
export function whyIgnored(message: Message, { auction, mechanism, side, stop }: TapeStart): string[] {
  if (message.type !== 'response' || message.auction !== auction || side === null) return [];
  if (mechanism === 'coa') return message.side === side ? ["on the order's own side, so it could not trade"] : [];
  const isPastStop = ['aim', 'sal'].includes(mechanism) && stop !== null && !reaches(side, stop, message.price);
  return isPastStop ? ['past the stop, so it could not trade'] : [];
}

/** What a cancel took, from what its order or response had left before and after. */
export function describeCancel(had: number, left: number): string[] {
  if (left >= had) return [];
  return [`cancelled ${Math.ceil(had) - Math.ceil(left)}, leaving ${left > 0 ? Math.ceil(left) : 'none'}`];
}

/** What became of a message, from the events that it caused. */
export function describeOutcome(
  message: Message,
  events: readonly TapeEvent[],
  auction: string,
  isOver: boolean,
): string[] {
  const id = message.type === 'order' || message.type === 'complex' ? message.id : null;
  return events.flatMap((event) => {
    switch (event.type) {
      case 'rejected': {
        const isLate =
          isOver && event.reason === 'unknown_auction' && 'auction' in message && message.auction === auction;
        return isLate ? 'too late, and rejected' : `rejected: ${lowered(rejectLabel(event.reason))}`;
      }
      case 'last_sale':
        return `committed ${event.qty}`;
      case 'auction_started':
        return event.auction === auction
          ? 'started the auction'
          : `started ${event.mechanism.toUpperCase().replaceAll('_', ' ')} auction ${event.auction}`;
      case 'auction_ended':
        return event.auction === auction ? 'ended the auction' : `ended auction ${event.auction}`;
      case 'trade':
      case 'complex_trade': {
        if (event.buy !== id && event.sell !== id) return [];
        const isLeg = message.type === 'complex' && event.type === 'trade';
        // A simulation has the net trade too.
        if (isLeg && event.row === undefined) return [];
        return `traded ${event.qty}${isLeg ? ` of ${event.series ?? ''}` : ''} at ${formatPrice(event.price)}`;
      }
      case 'routed':
        return event.id === id ? `routed ${event.qty} to ${ROUTE_LABELS[event.to]}` : [];
      case 'booked':
      case 'cancelled':
        return event.id === id ? `${event.type} ${event.qty}` : [];
      default:
        return [];
    }
  });
}

function lowered(label: string): string {
  return `${label.charAt(0).toLowerCase()}${label.slice(1)}`;
}
