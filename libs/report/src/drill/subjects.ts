import {
  auctionRef,
  ExchangeTime,
  formatPrice,
  improvement,
  LARGE_ORDER,
  type Cents,
  type Day,
  type MessageRef,
  type Month,
  type OrderEvent,
  type TradeEvent,
} from '#market';
import type { Store, StoredAuction, StoredEvent } from '#store';
import type { PilotReport } from '../pilot-report.js';

/* The things that figures count. Orders and trades come from the stored events, not from the totals that the report read. */

export interface CountedOrder {
  readonly small: boolean;
  readonly inAim: boolean;
}

export interface CountedTrade {
  readonly trade: TradeEvent;
  /** It belongs to a small order; either side is a small order. */
  readonly small: boolean;
  readonly eitherSmall: boolean;
}

export interface CountedAimTrade {
  readonly trade: TradeEvent;
  readonly auction: StoredAuction;
  readonly improvement: Cents;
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
  readonly qty: number;
  readonly price: string | null;
  /** `CLASS/DAY/ID`, as `gavel explain` takes it. */
  readonly auction: string | null;
  readonly message: MessageRef | null;
}

export type Listed<S extends keyof Counted> = readonly [thing: Counted[S], list: () => Listing];

const isSmall = (orderQty: number | null): boolean => orderQty !== null && orderQty < LARGE_ORDER;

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
      const ending = `${reason}${endedBy === null ? '' : ` by ${endedBy}`} after ${(endedAt - startedAt) / 1000} ms`;
      yield [
        auction,
        (): Listing => ({
          ts: this.time.format(startedAt),
          day,
          class: auction.class,
          series,
          what: `${firm} to ${side}; ${ending}`,
          qty,
          price: formatPrice(stop),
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
      const inAim = aim.has(`${stored.revisionId} ${id}`);
      yield [
        { small: isSmall(qty), inAim },
        (): Listing => this.listing(stored, `${id}: ${firm} to ${side}`, inAim ? id : null),
      ];
    }
  }

  async *trades(): AsyncGenerator<Listed<'trades'>> {
    for await (const stored of this.events<TradeEvent>('trade')) {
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
    for await (const stored of this.events<TradeEvent>('trade', true)) {
      const trade = stored.event;
      const auction = aim.get(`${stored.revisionId} ${trade.auction ?? ''}`);
      if (!auction) continue;
      // The summary keeps the NBBO only as the improvement that the stop gave.
      const atStop = (auction.improvement - auction.stopImprovement) / auction.contracts;
      yield [
        { trade, auction, improvement: atStop + improvement(auction.side, trade.price, auction.stop) },
        (): Listing => this.tradeListing(stored),
      ];
    }
  }

  private events<E>(type: 'accepted' | 'trade', ofAuctionedOrders: boolean = false): AsyncGenerator<StoredEvent<E>> {
    const { month, revisionIds } = this;
    return this.store.activity.events({ revisionIds, month, type, ofAuctionedOrders }) as never;
  }

  private async aimAuctions(): Promise<Map<string, StoredAuction>> {
    const auctions = new Map<string, StoredAuction>();
    for await (const [one] of this.auctions()) auctions.set(`${one.revisionId} ${one.auction}`, one);
    return auctions;
  }

  private tradeListing(stored: StoredEvent<TradeEvent>): Listing {
    const { buy, sell, rule, auction } = stored.event;
    return this.listing(stored, `${buy} from ${sell}, ${rule}`, auction);
  }

  private listing(
    { event, day, cause }: StoredEvent<OrderEvent | TradeEvent>,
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
      price: price === null ? null : formatPrice(price),
      auction: auction === null ? null : auctionRef({ class: root, day, auction }),
      message: cause,
    };
  }
}
