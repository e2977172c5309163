import { placeOf } from '#market';
import type { Revision, Store } from '#store';
import { DayStarts, StoredSource, Tape } from '#tape';
import { KnownOrders } from './known-orders.js';
import { type Moments, Notes, type Setting } from './moments.js';
import { PriceTrail } from './price-trail.js';
import type { Story } from './story.js';
import { WatchedMarket } from './watched-market.js';

export interface Playback extends Moments {
  readonly prices: Story['prices'];
  readonly orders: KnownOrders;
}

/** Plays the stored tape through the auction and the marked messages, and then for as long as the auction's orders have size left. */
export async function playBack(store: Store, revision: Revision, setting: Setting): Promise<Playback> {
  const { start, marks, time } = setting;
  const tape = new Tape(await new DayStarts(store).of(revision));
  const source = new StoredSource(tape, store, revision);
  const marked = marks.messages
    .filter((one) => one.class === revision.class && time.tradingDay(one.ts).day === revision.day)
    .map(({ ts }) => ts);
  const orders = tape.follow(new KnownOrders(tape.start, start));
  const market = tape.follow(new WatchedMarket(tape.book, start));
  const trail = tape.follow(new PriceTrail(setting, market, marked));
  const notes = tape.follow(new Notes(setting, market, orders));

  // A recorded row may stand in the tape later than its own time.
  const last = marked.reduce((a, b) => Math.max(a, b), Math.max(trail.until, placeOf(start), placeOf(setting.end)));
  const finishNotes = async (): Promise<Moments> => {
    await source.finish(last);
    return notes.finish();
  };
  let moments: Moments | undefined;
  for await (const batch of store.revisions.readerOf(revision).batches()) {
    const later = batch.filter(({ ts }) => ts > last);
    if (!moments) await source.play(batch.slice(0, batch.length - later.length));
    if (later.length === 0) continue;
    moments ??= await finishNotes();
    if (orders.areSettled) break;
    await source.play(later);
  }
  moments ??= await finishNotes();
  if (!orders.areSettled) await source.finish(Number.MAX_SAFE_INTEGER);
  return { ...moments, prices: trail.finish(moments.moments), orders };
}
