import { entryOf } from '#base';
import {
  AS_RECORDED,
  CORRECTED,
  onlySideOf,
  opposite,
  parseRef,
  type RecordedBustMessage,
  type RecordedTradeMessage,
  refOf,
  SIDES,
  type TapeTrade,
  tradeKey,
} from '#market';
import type { Tape } from '../tape.js';
import type { Auctions } from './auctions.js';
import type { Orders } from './orders.js';
import { counterpartyOf, ownerOf, partyOn, type Party } from './parties.js';

/** Puts recorded trades on the tape, and takes back those that are busted. */
export class Trades {
  /** By series and id: those that stand. An exchange may give one id to all the fills of an execution. */
  private readonly standing = new Map<string, TapeTrade[]>();

  constructor(
    private readonly tape: Tape,
    private readonly orders: Orders,
    private readonly auctions: Auctions,
  ) {}

  has(bust: RecordedBustMessage): boolean {
    return this.standing.has(tradeKey(bust));
  }

  /** The auction that it names or, since an AIM order trades nowhere else, that of its Agency Order. */
  auctionOf({ auction, buy, sell }: RecordedTradeMessage): string | undefined {
    const isAgencyOrder = (id: string | null): id is string =>
      id !== null && (this.auctions.get(id)?.row.mechanism ?? this.orders.get(id)?.message?.type) === 'aim';
    return auction ?? [buy, sell].find(isAgencyOrder);
  }

  print(row: RecordedTradeMessage, late: Pick<TapeTrade, 'placedAt'>): void {
    const trade = Object.assign(this.tradeOf(row), late);
    if (row.tradeId !== undefined) {
      const alike = entryOf(this.standing, tradeKey(row), () => []);
      if (alike.some((earlier) => isCopy(earlier, trade))) return;
      alike.push(trade);
    }
    for (const side of SIDES) this.orders.fill(trade[side], row.series, row.qty);
    this.tape.emit(trade);
  }

  /** A correction cannot say which of several trades with one id it means, and is then left unapplied. */
  bust(row: RecordedBustMessage): void {
    const { ts, price, qty } = row;
    const trades = this.standing.get(tradeKey(row)) ?? [];
    const corrects = price !== null && qty !== null;
    if (corrects && trades.length > 1) return;
    for (const trade of trades.splice(0)) {
      this.tape.emit({ ...trade, type: 'bust', ts, placedAt: undefined, corrects });
      if (!corrects) continue;
      const corrected = { ...trade, price, qty, basis: CORRECTED, row: refOf(row), placedAt: ts };
      trades.push(corrected);
      this.tape.emit(corrected);
    }
  }

  private tradeOf(row: RecordedTradeMessage): TapeTrade {
    const { ts, series, price, qty, tradeId } = row;
    const named = this.auctionOf(row) ?? null;
    const auction = this.auctions.get(named ?? '');
    const parties = {
      buy: partyOn('buy', row, this.orders, auction),
      sell: partyOn('sell', row, this.orders, auction),
    };
    const { buy, sell } = parties;
    const auctioned = auction && SIDES.find((side) => row[side] === named);
    const isUnseen = ({ name, kind }: Party): boolean => (kind ?? 'order') === 'order' && !this.orders.has(name);
    return {
      type: 'trade',
      ts,
      class: row.class,
      series,
      price,
      qty,
      buy: buy.name,
      sell: sell.name,
      rule: AS_RECORDED,
      basis: null,
      auction: named,
      buyFirm: buy.firm ?? null,
      sellFirm: sell.firm ?? null,
      buyOrderQty: buy.orderQty ?? null,
      sellOrderQty: sell.orderQty ?? null,
      ...ownerOf(parties, auctioned ?? row.aggressor),
      counterparty: auctioned ? counterpartyOf(parties[opposite(auctioned)], auction, this.tape.setUp) : null,
      tradeId,
      row: refOf(row),
      ...(SIDES.some((side) => row[side] !== null && isUnseen(parties[side])) && { partyUnseen: true }),
      ...(onlySideOf(row) !== null && { oneSided: true }),
    };
  }
}

/** The same trade from a second file, whose clock differs. */
function isCopy(a: TapeTrade, b: TapeTrade): boolean {
  const sameFile = parseRef(a.row ?? '').source === parseRef(b.row ?? '').source;
  return !sameFile && a.price === b.price && a.qty === b.qty && a.buy === b.buy && a.sell === b.sell;
}
