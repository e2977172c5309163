import { entryOf } from '#base';
import { improvement, type Cents, type Micros, type QuoteMessage, type Side } from '#market';

export interface StandingSide {
  price: Cents | null;
  /** Since when the firm has shown this price or a better one, without a break. */
  since: Micros;
  message: QuoteMessage | null;
}

type Standing = Record<Side, StandingSide>;

const newSeries = (): Map<string, Standing> => new Map();
const newStanding = (): Standing => ({
  buy: { price: null, since: 0, message: null },
  sell: { price: null, since: 0, message: null },
});

/** Each firm's last accepted quote. */
export class StandingQuotes {
  private readonly bySeries = new Map<string, Map<string, Standing>>();

  of(series: string, firm: string): Standing {
    return entryOf(entryOf(this.bySeries, series, newSeries), firm, newStanding);
  }

  replace(message: QuoteMessage): void {
    const { buy, sell } = this.of(message.series, message.firm);
    move(buy, 'buy', message.bid, message);
    move(sell, 'sell', message.ask, message);
  }
}

function move(standing: StandingSide, side: Side, price: Cents | null, message: QuoteMessage): void {
  if (isKeener(side, price, standing.price)) {
    standing.since = message.ts;
    standing.message = message;
  }
  standing.price = price;
}

/** Whether `price` is a higher bid, or a lower offer, than `other`. Any price is keener than none. */
export function isKeener(side: Side, price: Cents | null, other: Cents | null): boolean {
  return price !== null && (other === null || improvement(side, other, price) > 0);
}
