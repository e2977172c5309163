import { type Message, type Micros, MICROS_PER_MS, MICROS_PER_SECOND } from '#market';
import type { View } from '#tape';
import type { Setting } from './moments.js';
import type { BestPrices, Moment, Story } from './story.js';
import { areAlike, type WatchedMarket } from './watched-market.js';

/** A chart that reached further would leave the auction too narrow to see. */
const REACH = 300 * MICROS_PER_SECOND;

/** Each change in the best prices, around the auction and out to the marked messages near it. */
export class PriceTrail implements View {
  private readonly points: Story['prices'][number][] = [];
  private readonly from: Micros;
  readonly until: Micros;

  constructor(
    private readonly setting: Setting,
    private readonly market: WatchedMarket,
    marked: readonly Micros[],
  ) {
    const near = marked.filter((ts) => ts >= setting.from - REACH && ts <= setting.until + REACH);
    const from = near.reduce((a, b) => Math.min(a, b), setting.from);
    const until = near.reduce((a, b) => Math.max(a, b), setting.until);
    // A chart has a margin at each end, and what it draws there must be true too.
    const margin = Math.round((until - from) / 10);
    [this.from, this.until] = [from - margin, until + margin];
  }

  before({ ts }: Message): void {
    if (ts >= this.from && this.points.length === 0) this.add(this.from);
  }

  after({ ts }: Message): void {
    if (ts >= this.from && ts <= this.until) this.add(ts);
  }

  /** The first point is how things stood before, and the last is where the trail stops. */
  finish(moments: readonly Moment[]): Story['prices'] {
    // What an end with no message did is seen only in its moment. A record's own NBBO is better than none.
    const hasPrices = this.points.some(({ nationalBid, nationalAsk }) => (nationalBid ?? nationalAsk) !== null);
    const start = moments.find(({ kind }) => kind === 'start');
    const ends = moments.filter(({ kind }) => kind === 'timer');
    const isBare = !hasPrices && start && (start.market.nationalBid ?? start.market.nationalAsk) !== null;
    const all = isBare
      ? [{ ...bestOf(start.market), elapsedMs: 0 }]
      : [...ends.map(({ market, elapsedMs }) => ({ ...bestOf(market), elapsedMs })), ...this.points].sort(
          (a, b) => a.elapsedMs - b.elapsedMs,
        );
    const changes = all.filter((point, at) => at === 0 || !areAlike(point, all[at - 1] ?? point));
    return [...changes, ...changes.slice(-1).map((point) => ({ ...point, elapsedMs: this.elapsed(this.until) }))];
  }

  private add(ts: Micros): void {
    const [best, last] = [this.market.best(), this.points.at(-1)];
    // The end's moment goes in among these, so the next point after it must be kept even if it is as before.
    const isFirstSinceEnd = ts >= this.setting.end.ts && (last?.elapsedMs ?? 0) < this.setting.end.elapsedMs;
    if (!last || isFirstSinceEnd || !areAlike(best, last)) this.points.push({ ...best, elapsedMs: this.elapsed(ts) });
  }

  private elapsed(ts: Micros): number {
    return (ts - this.setting.start.ts) / MICROS_PER_MS;
  }
}

function bestOf({ bid, ask, nationalBid, nationalAsk, legsBid, legsAsk }: BestPrices): BestPrices {
  return { bid, ask, nationalBid, nationalAsk, legsBid, legsAsk };
}
