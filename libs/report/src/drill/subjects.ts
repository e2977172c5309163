import {
  auctionRef,
  type Cents,
  type Day,
  ExchangeTime,
  improvement,
  type MessageRef,
  type Month,
  type OrderEvent,
  priceOrNull,
  type TapeOrderEvent,
  type TapeStart,
  type TapeTrade,
} from '#market';
import { isSmallOrder } from '#rules';
import type { Store, StoredAuction, StoredEvent } from '#store';
import { reasonLabel } from '#tables';
import type { PilotReport } from '../pilot-report.js';

/* The things that figures count. Orders and trades come from the stored events, not from the totals that the report read. */

export interface CountedOrder {
  readonly small: boolean;
  readonly inAim: boolean;
}

export interface CountedTrade {
  readonly trade: TapeTrade;
  /** It belongs to a small order; either side is a small order. */
  readonly small: boolean;
  readonly eitherSmall: boolean;
}

export interface CountedAimTrade {
  readonly trade: TapeTrade;
  readonly auction: StoredAuction;
  readonly improvement: Cents | null;
}

export interface Counted {
  readonly auctions: StoredAuction;
  readonly orders: CountedOrder;
  readonly trades: CountedTrade;
  readonly aimTrades: CountedAimTrade;
}

/** A thing as it is listed. */
export interface Listing {
  readonly ts: string;
  readonly day: Day;
  readonly class: string;
  readonly series: string | null;
  readonly what: string;
  readonly qty: number | null;
  readonly price: string | null;
  /** `CLASS/DAY/ID`, as `gavel explain` takes it. */
  readonly auction: string | null;
  readonly message: MessageRef | null;
}

export type Listed<S extends keyof Counted> = readonly [thing: Counted[S], list: () => Listing];

const isSmall = (orderQty: number | null): boolean => orderQty !== null && isSmallOrder(orderQty);

/** Read together. A first page then needs only the first of them, and memory does not follow the month. */
const REVISIONS_AT_ONCE = 100;

/** Reads the revisions that a report names, so a signed report's things are found after the data has moved on. */
export class Subjects {
  private constructor(
    private readonly store: Store,
    private readonly month: Month,
    private readonly revisionIds: readonly number[],
    private readonly time: ExchangeTime,
  ) {}

  static *of(store: Store, { month, basis }: PilotReport): Generator<Subjects> {
    const time = new ExchangeTime(basis.timeZone);
    for (let from = 0; from < basis.revisions.length; from += REVISIONS_AT_ONCE)
      yield new Subjects(store, month, basis.revisions.slice(from, from + REVISIONS_AT_ONCE), time);
  }

  async *auctions(): AsyncGenerator<Listed<'auctions'>> {
    for await (const auction of this.store.activity.aimAuctions(this.revisionIds)) {
      const { day, series, firm, side, qty, stop, reason, endedBy, startedAt, endedAt } = auction;
      const ending = `${reasonLabel(reason).replace(/^./, (first) => first.toLowerCase())}${endedBy === null ? '' : ` by ${endedBy}`} after ${(endedAt - startedAt) / 1000} ms`;
      yield [
        auction,
        (): Listing => ({
          ts: this.time.format(startedAt),
          day,
          class: auction.class,
          series,
          what: `${firm ?? 'A firm'} to ${side ?? 'trade'}; ${ending}`,
          qty,
          price: priceOrNull(stop),
          auction: auctionRef(auction),
          message: null,
        }),
      ];
    }
  }

  async *orders(): AsyncGenerator<Listed<'orders'>> {
    const aim = await this.aimAuctions();
    for await (const stored of this.events<OrderEvent>('accepted')) {
      const { id, firm, side, qty } = stored.event;
      const inAim = aim.delete(`${stored.revisionId} ${id}`);
      yield [
        { small: isSmall(qty), inAim },
        (): Listing => this.listing(stored, `${id}: ${firm} to ${side}`, inAim ? id : null),
      ];
    }
    // An exchange's record may have an auction without its order's message.
    if (aim.size === 0) return;
    for await (const [auction, list] of this.auctions())
      if (aim.has(`${auction.revisionId} ${auction.auction}`))
        yield [{ small: isSmall(auction.qty), inAim: true }, list];
  }

  async *trades(): AsyncGenerator<Listed<'trades'>> {
    for await (const stored of this.events<TapeTrade>('trade')) {
      const trade = stored.event;
      const small = trade.owner !== null && isSmall(trade[`${trade.owner}OrderQty`]);
      yield [
        { trade, small, eitherSmall: isSmall(trade.buyOrderQty) || isSmall(trade.sellOrderQty) },
        (): Listing => this.tradeListing(stored),
      ];
    }
  }

  async *aimTrades(): AsyncGenerator<Listed<'aimTrades'>> {
    const aim = await this.aimAuctions();
    const benchmarks = new Map<string, Cents | null>();
    for await (const { revisionId, event } of this.events<TapeStart>('auction_started'))
      benchmarks.set(`${revisionId} ${event.auction}`, event.side === 'buy' ? event.nationalAsk : event.nationalBid);
    for await (const stored of this.events<TapeTrade>('trade', true)) {
      const trade = stored.event;
      const auction = aim.get(`${stored.revisionId} ${trade.auction ?? ''}`);
      if (!auction) continue;
      const benchmark = benchmarks.get(`${stored.revisionId} ${auction.auction}`) ?? null;
      const { side } = auction;
      yield [
        {
          trade,
          auction,
          improvement: side === null || benchmark === null ? null : improvement(side, trade.price, benchmark),
        },
        (): Listing => this.tradeListing(stored),
      ];
    }
  }

  private events<E>(
    type: 'accepted' | 'trade' | 'auction_started',
    ofAuctionedOrders: boolean = false,
  ): AsyncGenerator<StoredEvent<E>> {
    const { month, revisionIds } = this;
    return this.store.activity.events({ revisionIds, month, type, ofAuctionedOrders }) as never;
  }

  private async aimAuctions(): Promise<Map<string, StoredAuction>> {
    const auctions = new Map<string, StoredAuction>();
    for await (const [one] of this.auctions()) auctions.set(`${one.revisionId} ${one.auction}`, one);
    return auctions;
  }

  private tradeListing(stored: StoredEvent<TapeTrade>): Listing {
    const { buy, sell, rule, auction } = stored.event;
    return this.listing(stored, `${buy} from ${sell}, ${rule}`, auction);
  }

  private listing(
    { event, day, cause }: StoredEvent<TapeOrderEvent | TapeTrade>,
    what: string,
    auction: string | null,
  ): Listing {
    const { ts, class: root, series, qty, price } = event;
    return {
      ts: this.time.format(ts),
      day,
      class: root,
      series,
      what,
      qty,
      price: priceOrNull(price),
      auction: auction === null ? null : auctionRef({ class: root, day, auction }),
      message: event.row ?? cause,
    };
  }
}
