import { PATTERNS, type Pattern } from '#base';
import type { Feed } from '#market';
import type { Gap, Sign } from './gap.js';

const ALL_ITEMS = Array.from({ length: 25 }, (_, index) => index + 1);
/** They rest on the NBBO at an auction's start, which is worked out from the book where it is not recorded. */
const OF_THE_BOOK = [7, 10, 11, 12, 13, 14, 15, 17, 19, 23, 24, 25];
const OF_ORDERS_SENT = [2, 3, 5, 9];

/** In an exchange's record, a feed supplies only some items. */
const RECORDED_ITEMS: Readonly<Record<Feed, readonly number[]>> = {
  quote: OF_THE_BOOK,
  away: OF_THE_BOOK,
  cancel: OF_THE_BOOK,
  order: [...OF_ORDERS_SENT, ...OF_THE_BOOK, 16],
  complex: OF_ORDERS_SENT,
  aim: ALL_ITEMS,
  response: [13, 18],
  routed_fill: [3, 5],
  recorded_auction: ALL_ITEMS,
  recorded_trade: [3, 4, 5, 6, 11, 12, 13, 15, 17, 19, 23, 24, 25],
};

const ORDERS: readonly Feed[] = ['aim', 'order', 'complex'];

/** These read some orders and what came of them, and nothing else of the market. */
const READS_ONLY: Readonly<Partial<Record<Pattern, readonly Feed[]>>> = {
  order_splitting: ['aim'],
  solicited_market_maker: ['aim'],
  not_bona_fide: ORDERS,
  mismarked_origin: ORDERS,
};

/**
 * The items that a gap could move, and the detectors that it could mislead, given the sources of its classes.
 * In a simulation any message can change all that follows it, and the exchange's own rows are only compared.
 */
export function bearingOf({ feed }: Sign, sources: ReadonlySet<string>): Pick<Gap, 'items' | 'detectors'> {
  const isOwnRow = feed === 'recorded_auction' || feed === 'recorded_trade';
  if (isOwnRow && !sources.has('record')) return { items: [], detectors: [] };
  if (!feed || (!isOwnRow && sources.has('simulation'))) return { items: ALL_ITEMS, detectors: PATTERNS };
  return {
    items: ALL_ITEMS.filter((item) => RECORDED_ITEMS[feed].includes(item)),
    detectors: PATTERNS.filter((pattern) => isOwnRow || (READS_ONLY[pattern]?.includes(feed) ?? true)),
  };
}
