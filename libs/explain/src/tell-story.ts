import { InputError, invariant, NotFoundError, printable, quoted } from '#base';
import { ENGINE_VERSION } from '#engine';
import { auctionRef, formatPrice, MICROS_PER_MS, monthOf, parseAuctionRef, type EngineEvent } from '#market';
import type { Store, StoredAuction, StoredEvent } from '#store';
import { momentsOf } from './moments.js';
import { fillSentence, sentencesOf } from './sentences.js';
import type { Fill, Story } from './story.js';

/** Enough to see what led up to an auction. */
const BEFORE = 5000 * MICROS_PER_MS;
/** No timer of the four rules is longer. Responses that came too late say what an early end cost. */
const LONGEST_TIMER = 5000 * MICROS_PER_MS;
const MOST_LISTED = 30;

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
        `${auctionRef(one)}   ${one.mechanism.toUpperCase()}, ${one.firm} to ${one.side} ${one.qty} ${one.series ?? 'units'}`,
      ),
    );
  const more = found.length > MOST_LISTED ? [`and ${found.length - MOST_LISTED} more`] : [];
  throw new InputError(
    [`${found.length} class-days hold an auction ${quoted(name)}. Name one of these:`, ...lines, ...more].join('\n  '),
  );
}

/** What happened comes from the stored events. The engine is run again only to show the book between them. */
export async function tellStory(store: Store, auction: StoredAuction): Promise<Story> {
  const { auction: id, revisionId, startedAt, endedAt, day } = auction;
  const [revision, time] = [await store.revisions.byId(revisionId), await store.journal.time()];
  const between = [startedAt - BEFORE, Math.max(endedAt, startedAt + LONGEST_TIMER)] as const;
  const events: StoredEvent[] = [];
  for await (const one of store.activity.events({ revisionIds: [revisionId], month: monthOf(day), between }))
    events.push(one);
  const own = <T extends EngineEvent['type']>(type: T): StoredEvent<Extract<EngineEvent, { type: T }>>[] =>
    events.filter(({ event }) => event.type === type && 'auction' in event && event.auction === id) as never;
  const [[start], [end]] = [own('auction_started'), own('auction_ended')];
  invariant(start && end, "an auction's start and end are stored");

  const { moments, marketAtStart, order } = await momentsOf(store, {
    revision,
    time,
    start,
    end,
    events,
    from: between[0],
  });
  const fills = [...(auction.mechanism === 'coa' ? own('complex_trade') : own('trade'))].map(({ event }): Fill => {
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
  });
  const { mechanism, firm, side, reason, endedBy } = auction;
  const instrument = start.event.series ?? start.event.strategy ?? '';
  const otherEngine = `It ran under engine ${revision.engineVersion}. The books shown are worked out by engine ${ENGINE_VERSION}.`;
  return {
    ref: auctionRef(auction),
    auction: id,
    class: auction.class,
    day,
    mechanism,
    instrument,
    firm,
    side,
    qty: start.event.qty,
    stop: formatPrice(auction.stop),
    startedAt: time.format(startedAt),
    durationMs: start.event.durationMs,
    elapsedMs: end.event.elapsedMs,
    reason,
    endedBy,
    told: sentencesOf({ auction, start: start.event, end: end.event, order, marketAtStart }),
    marketAtStart,
    moments,
    fills,
    revisionId,
    notes: revision.engineVersion === ENGINE_VERSION ? [] : [otherEngine],
  };
}
