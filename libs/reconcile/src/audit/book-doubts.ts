import { formatPrice, type Cents, type Doubt, type RecordedAuctionMessage } from '#market';
import type { PassiveBook } from '#tape';

/* Signs that the book, as the messages give it, is not the one that the exchange had. */

export function nbboDoubts(book: PassiveBook, { series, nationalBid, nationalAsk }: RecordedAuctionMessage): Doubt[] {
  if (series === null || (nationalBid === undefined && nationalAsk === undefined)) return [];
  const market = book.market(series);
  const [recorded, rebuilt] = [shown(nationalBid, nationalAsk), shown(market.nationalBid, market.nationalAsk)];
  const reason = `The NBBO is recorded as ${recorded}, and the quotes and orders in the data give ${rebuilt}, so some are missing.`;
  return recorded === rebuilt ? [] : [{ kind: 'book', reason }];
}

export function quoteDoubts(book: PassiveBook, series: string): Doubt[] {
  const party = book.contradicted(series);
  if (party === undefined) return [];
  return [{ kind: 'book', reason: `${party} had traded in ${series} otherwise than it stood, so a quote is missing.` }];
}

function shown(bid: Cents | null | undefined, ask: Cents | null | undefined): string {
  return `${bid ? formatPrice(bid) : 'no bid'} to ${ask ? formatPrice(ask) : 'no offer'}`;
}
