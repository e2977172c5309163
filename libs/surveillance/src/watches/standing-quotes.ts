import { entryOf } from '#base';
import { improvement, type Cents, type Micros, type QuoteMessage, type Side } from '#market';

export interface StandingSide {
  price: Cents | null;
  /** Since when the firm has shown this price or a better one, without a break. */
  since: Micros;
  /** The file and line of the quote that began that; `line` is `null` if there has been none. */
  source: number;
  line: number | null;
}

export type Standing = Record<Side, StandingSide>;

const newSeries = (): Map<string, Standing> => new Map();
const newStanding = (): Standing => ({
  buy: { price: null, since: 0, source: 0, line: null },
  sell: { price: null, since: 0, source: 0, line: null },
});

/** Each firm's last accepted quote. */
export class StandingQuotes {
  private readonly bySeries = new Map<string, Map<string, Standing>>();

  of(series: string, firm: string): Standing {
    return (
      this.bySeries.get(series)?.get(firm) ?? entryOf(entryOf(this.bySeries, series, newSeries), firm, newStanding)
    );
  }
}

export function replaceQuote({ buy, sell }: Standing, message: QuoteMessage): void {
  move(buy, 'buy', message.bid, message);
  move(sell, 'sell', message.ask, message);
}

function move(standing: StandingSide, side: Side, price: Cents | null, message: QuoteMessage): void {
  if (isKeener(side, price, standing.price)) {
    standing.since = message.ts;
    standing.source = message.source;
    standing.line = message.line;
  }
  standing.price = price;
}

/** Whether `price` is a higher bid, or a lower offer, than `other`. Any price is keener than none. */
export function isKeener(side: Side, price: Cents | null, other: Cents | null): boolean {
  return price !== null && (other === null || improvement(side, other, price) > 0);
}
