import { invariant } from '#base';
import { auctionRef, MICROS_PER_MS, monthOf, priceOrNull, type TapeEvent } from '#market';
import type { Store, StoredAuction } from '#store';
import { fateOf, tradedIn } from './fate.js';
import { fillsOf } from './fills.js';
import { readMarks } from './marks.js';
import { playBack } from './playback.js';
import { bustSentence, normalFormSentence, sentencesOf, stopNameOf } from './sentences.js';
import type { Story, StoryFlag } from './story.js';

/** Enough to see what led up to an auction. */
const BEFORE = 5000 * MICROS_PER_MS;
const BOOK_NOTE = 'The record has no book. The one shown is worked out from the quotes, orders and trades in the data.';

/** All of it comes from the stored tape. No engine runs. `flags` are those that have an instance in the auction. */
export async function tellStory(
  store: Store,
  auction: StoredAuction,
  flags: readonly StoryFlag[] = [],
): Promise<Story> {
  const { auction: id, revisionId, startedAt, day, source } = auction;
  const [revision, time] = [await store.revisions.byId(revisionId), await store.journal.time()];
  const read = async (only: { auction: string } | { type: 'bust' }): Promise<TapeEvent[]> => {
    const events: TapeEvent[] = [];
    for await (const { event } of store.activity.events({ revisionIds: [revisionId], month: monthOf(day), ...only }))
      events.push(event);
    return events;
  };
  const own = await read({ auction: id });
  const [[start], [end]] = [ofType(own, 'auction_started'), ofType(own, 'auction_ended')];
  invariant(start && end, "an auction's start and end are stored");
  const busts = source === 'record' ? ofType(await read({ type: 'bust' }), 'bust') : [];

  const marks = await readMarks(store, flags);
  const until = Math.max(end.ts, start.ts + start.durationMs * MICROS_PER_MS);
  const setting = { time, start, end, marks, from: startedAt - BEFORE, until };
  const { moments, marketAtStart, order, prices, orders } = await playBack(store, revision, setting);
  const standing = ofType(own, 'trade', 'complex_trade').filter(
    (trade) => !busts.some(({ row }) => 'row' in trade && trade.row === row),
  );
  const fateSetting = { start, orders, busts, time };
  const fate = fateOf(orders.auctioned, auction.contracts, fateSetting);
  const { mechanism, firm, side, reason, endedBy } = auction;
  return {
    ref: auctionRef(auction),
    auction: id,
    class: auction.class,
    day,
    source,
    mechanism,
    instrument: start.series ?? start.strategy ?? '',
    firm,
    side,
    qty: start.qty,
    stop: priceOrNull(auction.stop),
    stopName: stopNameOf(start),
    startedAt: time.format(startedAt),
    durationMs: start.durationMs,
    elapsedMs: end.elapsedMs,
    reason,
    endedBy,
    told: { ...sentencesOf({ auction, start, end, order, marketAtStart }), rest: fate.what },
    normalForm: normalFormSentence(order),
    marketAtStart,
    moments,
    prices,
    fills: fillsOf(standing, auction, orders, time),
    fate,
    joined: orders.joined.map((one) => fateOf(one, tradedIn(start, one), fateSetting)),
    flags,
    revisionId,
    notes: [
      ...(source === 'record' ? [BOOK_NOTE] : []),
      ...ofType(own, 'bust').map((bust) => bustSentence(bust, time)),
      ...marks.notes,
    ],
  };
}

function ofType<T extends TapeEvent['type']>(events: readonly TapeEvent[], ...types: T[]): (TapeEvent & { type: T })[] {
  return events.filter((event): event is TapeEvent & { type: T } => types.includes(event.type as T));
}
