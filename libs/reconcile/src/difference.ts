import { invariant } from '#base';
import {
  opposite,
  refOf,
  SIDES,
  type Difference,
  type RecordedTradeMessage,
  type Side,
  type TradeEvent,
  type TradeLoss,
} from '#market';

/** For a print that stands for part of a trade, or for several. */
export interface Share {
  readonly contracts: number;
  /** Another difference of the same trade already says who was passed over. */
  readonly isTold: boolean;
}

/** Says how a print and the trade that it should have been differ, and who lost by it. Either may be absent. */
export function differenceOf(print: RecordedTradeMessage | null, trade: TradeEvent | null, share?: Share): Difference {
  const known = trade ?? print;
  invariant(known, 'a difference has a side');
  return {
    ...(trade ? judge(print, trade, share) : { kind: 'extra', loss: null }),
    ts: known.ts,
    series: known.series ?? '',
    recorded: print && { price: print.price, qty: print.qty, buy: print.buy, sell: print.sell, message: refOf(print) },
    byRule: trade && {
      price: trade.price,
      qty: trade.qty,
      buy: trade.buy,
      sell: trade.sell,
      rule: trade.rule,
      basis: trade.basis,
      auction: trade.auction,
    },
  };
}

function judge(
  print: RecordedTradeMessage | null,
  trade: TradeEvent,
  share?: Share,
): Pick<Difference, 'kind' | 'loss' | 'passedOver'> {
  const loser = (side: Side): { party: string; firm: string | null } => ({
    party: trade[side],
    firm: trade[`${side}Firm`],
  });
  const unfilled = (side: Side, contracts: number): TradeLoss | null =>
    contracts > 0 ? { ...loser(side), measure: 'contracts', contracts, amount: contracts * trade.price } : null;
  // The allocation rules share an order among those who meet it, so it is they who can be passed over.
  const allocatedTo = opposite(trade.owner ?? 'buy');
  if (!print) return { kind: 'missing', loss: unfilled(allocatedTo, trade.qty) };

  const replaced = SIDES.find((side) => print[side] !== null && print[side] !== trade[side]);
  const passedOver = replaced && !share?.isTold ? unfilled(replaced, trade.qty) : null;
  const worseFor = print.price > trade.price ? 'buy' : 'sell';
  if (replaced && (print.price === trade.price || replaced === worseFor))
    return { kind: 'counterparty', loss: passedOver };
  if (print.price === trade.price) return { kind: 'size', loss: unfilled(allocatedTo, trade.qty - print.qty) };
  const contracts = share?.contracts ?? Math.min(print.qty, trade.qty);
  const amount = Math.abs(print.price - trade.price) * contracts;
  return {
    kind: 'price',
    loss: { ...loser(worseFor), measure: 'price', contracts, amount },
    ...(passedOver && { passedOver }),
  };
}
