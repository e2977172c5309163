import { sumOf } from '#base';
import type { Resting } from '#engine';
import {
  type Cents,
  direction,
  formatPrice,
  type Leg,
  opposite,
  priceOrNull,
  type Side,
  type TapeEvent,
  type TapeStart,
} from '#market';
import type { PassiveBook, View } from '#tape';
import type { BestPrices, ShownLeg, ShownMarket } from './story.js';

const BOOK_DEPTH = 12;

export const NO_MARKET: ShownMarket = {
  ...{ bid: null, ask: null, nationalBid: null, nationalAsk: null, legsBid: null, legsAsk: null },
  legs: [],
  book: { buy: [], sell: [] },
};

/** The legs of a strategy as events name it: `+1 SERIES -2 SERIES`. */
export function legsIn(strategy: string | null): Leg[] {
  return [...(strategy ?? '').matchAll(/([+-])(\d+) (\S+)/g)].map(([, sign, ratio, series = '']) => ({
    series,
    side: sign === '+' ? 'buy' : 'sell',
    ratio: Number(ratio),
  }));
}

export function areAlike(a: BestPrices, b: BestPrices): boolean {
  return (['bid', 'ask', 'nationalBid', 'nationalAsk', 'legsBid', 'legsAsk'] as const).every(
    (name) => a[name] === b[name],
  );
}

/** The market in an auction's series or strategy, as the tape now stands. */
export class WatchedMarket implements View {
  private readonly instrument: string;
  private readonly legs: readonly Leg[];
  /** By series; `null` is the whole class. */
  private readonly halted = new Map<string | null, boolean>();
  private readonly inAuction = new Set<string | null>();

  constructor(
    private readonly book: PassiveBook,
    { series, strategy }: TapeStart,
  ) {
    this.instrument = series ?? strategy ?? '';
    this.legs = legsIn(strategy);
  }

  event({ type, series }: TapeEvent): void {
    if (type === 'halted' || type === 'resumed') {
      if (series === null) this.halted.clear();
      this.halted.set(series, type === 'halted');
    } else if (type === 'auction_started') this.inAuction.add(series);
    else if (type === 'auction_ended') this.inAuction.delete(series);
  }

  /** Whether this is its series, its strategy or one of its legs. */
  has(instrument: string | null | undefined): boolean {
    return instrument === this.instrument || this.legs.some(({ series }) => series === instrument);
  }

  /** A strategy has no national market. */
  best(): BestPrices {
    const { bid, ask, nationalBid, nationalAsk } = this.book.market(this.instrument);
    return {
      bid: priceOrNull(bid),
      ask: priceOrNull(ask),
      nationalBid: priceOrNull(nationalBid),
      nationalAsk: priceOrNull(nationalAsk),
      legsBid: priceOrNull(this.net('buy')),
      legsAsk: priceOrNull(this.net('sell')),
    };
  }

  whole(): ShownMarket {
    const depth = this.book.depth(this.instrument);
    const shown = (side: Side): ShownMarket['book'][Side] =>
      depth[side].slice(0, BOOK_DEPTH).map((resting) => ({ ...resting, price: formatPrice(resting.price) }));
    const legs = this.legs.map((leg): ShownLeg => {
      const { buy, sell } = this.book.depth(leg.series);
      const [bid, ask] = [priceOrNull(buy[0]?.price), priceOrNull(sell[0]?.price)];
      return { ...leg, bid, bidSize: sizeAtTop(buy), ask, askSize: sizeAtTop(sell), closedBy: this.closedBy(leg) };
    });
    return { ...this.best(), legs, book: { buy: shown('buy'), sell: shown('sell') } };
  }

  /** The legs' bid or offer. As in the engine, there is none unless every leg can fill one whole unit. */
  private net(side: Side): Cents | null {
    let net = 0;
    for (const leg of this.legs) {
      const resting = this.book.depth(leg.series)[leg.side === 'buy' ? side : opposite(side)];
      if (!resting[0] || sizeAtTop(resting) < leg.ratio || this.closedBy(leg)) return null;
      net += direction(leg.side) * leg.ratio * resting[0].price;
    }
    return this.legs.length > 0 ? net : null;
  }

  private closedBy({ series }: Leg): ShownLeg['closedBy'] {
    if (this.halted.get(series) ?? this.halted.get(null)) return 'halt';
    return this.inAuction.has(series) ? 'auction' : null;
  }
}

function sizeAtTop(resting: readonly Resting[]): number {
  return sumOf(resting, ({ price, qty }) => (price === resting[0]?.price ? qty : 0));
}
