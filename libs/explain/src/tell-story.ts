import { InputError, invariant, NotFoundError, printable, quoted } from '#base';
import {
  auctionRef,
  formatPrice,
  MICROS_PER_MS,
  monthOf,
  parseAuctionRef,
  placeOf,
  priceOrNull,
  type TapeEvent,
} from '#market';
import type { Store, StoredAuction, StoredEvent } from '#store';
import { momentsOf } from './moments.js';
import { bustSentence, fillSentence, sentencesOf } from './sentences.js';
import type { Fill, Story } from './story.js';

/** Enough to see what led up to an auction. */
const BEFORE = 5000 * MICROS_PER_MS;
const MOST_LISTED = 30;
const BOOK_NOTE = 'The record has no book. The one shown is worked out from the quotes, orders and trades in the data.';

/** By `CLASS/DAY/ID`, or by an id alone if only one class-day holds it. */
export async function findAuction(store: Store, name: string): Promise<StoredAuction> {
  const wanted = parseAuctionRef(name);
  const found = (await store.activity.auctionsNamed(wanted.auction)).filter(
    (one) => wanted.day === undefined || (one.class === wanted.class && one.day === wanted.day),
  );
  const [first, second] = found;
  if (!first)
    throw new NotFoundError(`No auction ${quoted(name)} is in the record. An order that was rejected started none.`);
  if (!second) return first;
  const lines = found
    .slice(0, MOST_LISTED)
    .map((one) =>
      printable(
        `${auctionRef(one)}   ${one.mechanism.toUpperCase()}, ${one.firm ?? 'a firm'} to ${one.side ?? 'trade'} ${one.qty ?? 'some'} ${one.series ?? 'units'}`,
      ),
    );
  const more = found.length > MOST_LISTED ? [`and ${found.length - MOST_LISTED} more`] : [];
  throw new InputError(
    [`${found.length} class-days hold an auction ${quoted(name)}. Name one of these:`, ...lines, ...more].join('\n  '),
  );
}

/** All of it comes from the stored tape. No engine runs. */
export async function tellStory(store: Store, auction: StoredAuction): Promise<Story> {
  const { auction: id, revisionId, startedAt, endedAt, day, source } = auction;
  const [revision, time] = [await store.revisions.byId(revisionId), await store.journal.time()];
  const own: StoredEvent[] = [];
  for await (const one of store.activity.events({ revisionIds: [revisionId], month: monthOf(day), auction: id }))
    own.push(one);
  const ofType = <T extends TapeEvent['type']>(type: T): Extract<TapeEvent, { type: T }>[] =>
    own.map(({ event }) => event).filter((event): event is Extract<TapeEvent, { type: T }> => event.type === type);
  const [[start], [end], busts] = [ofType('auction_started'), ofType('auction_ended'), ofType('bust')];
  invariant(start && end, "an auction's start and end are stored");

  const setting = { revision, time, start, end, from: startedAt - BEFORE, toldBy: Math.max(placeOf(start), endedAt) };
  const { moments, marketAtStart, order } = await momentsOf(store, setting);
  const standing = ofType('trade').filter(({ row }) => !busts.some((bust) => bust.row === row));
  const fills = (auction.mechanism === 'coa' && source === 'simulation' ? ofType('complex_trade') : standing).map(
    (event): Fill => {
      const { ts, qty, price, buy, sell, rule } = event;
      return {
        ts: time.format(ts),
        elapsedMs: (ts - startedAt) / MICROS_PER_MS,
        qty,
        price: formatPrice(price),
        buy,
        sell,
        ofAuctionedOrder: buy === id || sell === id,
        rule,
        what: fillSentence(event, auction),
      };
    },
  );
  const { mechanism, firm, side, reason, endedBy } = auction;
  const instrument = start.series ?? start.strategy ?? '';
  return {
    ref: auctionRef(auction),
    auction: id,
    class: auction.class,
    day,
    source,
    mechanism,
    instrument,
    firm,
    side,
    qty: start.qty,
    stop: priceOrNull(auction.stop),
    startedAt: time.format(startedAt),
    durationMs: start.durationMs,
    elapsedMs: end.elapsedMs,
    reason,
    endedBy,
    told: sentencesOf({ auction, start, end, order, marketAtStart }),
    marketAtStart,
    moments,
    fills: source === 'record' ? fills.sort((a, b) => Number(b.ofAuctionedOrder) - Number(a.ofAuctionedOrder)) : fills,
    revisionId,
    notes: [...(source === 'record' ? [BOOK_NOTE] : []), ...busts.map((bust) => bustSentence(bust, time))],
  };
}
