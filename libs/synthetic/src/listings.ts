import { sumOf } from '#base';
import {
  addDays,
  MICROS_PER_DAY,
  MICROS_PER_MS,
  monthBounds,
  seriesSymbol,
  tickAt,
  type Cents,
  type Day,
  type Micros,
  type Month,
  type Series,
  type Tick,
} from '#market';
import { byRank, type Dice, type Weighted } from './dice.js';

const numbered = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `${prefix}${String(index + 1).padStart(2, '0')}`);

export const MARKET_MAKERS = numbered('MM', 12);
export const BROKERS = numbered('BRK', 24);
/** The four largest brokers each have a market-making affiliate, of the same number. */
export const AFFILIATED_BROKERS = BROKERS.slice(0, 4);
export const UNAFFILIATED_BROKERS = BROKERS.slice(4);
/** It trades only when there is news, which is when auctions crowd too. */
export const NEWS_TRADER = 'BRK25';
/** Each starts auctions only when there is news, only in the thin class, or only where the market is wide. */
export const NEWS_INITIATOR = 'BRK26';
export const THIN_CLASS_FIRM = 'BRK27';
export const WIDE_MARKET_INITIATOR = 'BRK28';
export const SPECIALISTS = [NEWS_TRADER, NEWS_INITIATOR, THIN_CLASS_FIRM, WIDE_MARKET_INITIATOR];
/** One affiliate sends orders of its own all day. Another trades the news on which its broker's customers trade. */
export const BUSY_AFFILIATE = 'MM01';
export const NEWS_AFFILIATE = 'MM02';

export function groupOf(firm: string): string | undefined {
  const number = Number(firm.slice(-2));
  return number <= AFFILIATED_BROKERS.length ? `GRP${number}` : undefined;
}

export function affiliateOf(firm: string): string {
  return `${firm.startsWith('MM') ? 'BRK' : 'MM'}${firm.slice(-2)}`;
}

/** As a flag names it: a firm with no affiliate is a group by itself. */
export function subjectOf(firm: string): string {
  return groupOf(firm) ?? firm;
}

export function areAffiliated(a: string, b: string): boolean {
  return subjectOf(a) === subjectOf(b);
}

export interface ListedClass {
  readonly root: string;
  readonly tick: Tick;
  readonly makers: readonly string[];
  /** Three of them: one locks the market often, one often responds at the quote, and one often widens. */
  readonly locker: string;
  readonly keen: string;
  readonly restless: string;
  /** Hardly any auction draws a response here, whoever starts it. */
  readonly isThin: boolean;
  /** Its `class` message's settings. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly series: readonly ListedSeries[];
  readonly seriesByInterest: Weighted<ListedSeries>;
  /** The underlying's price, in cents, when it was last looked at, and its move in a day. */
  spot: number;
  spotAt: Micros;
  readonly volatility: number;
}

export interface ListedSeries extends Series {
  readonly listing: ListedClass;
  /** The last day on which its market makers opened their quotes. */
  openedOn: Day | null;
}

const MESSAGES_PER_SERIES_DAY = 120;

/** More messages list more classes, and a busier class lists more series. */
export function listClasses(dice: Dice, month: Month, messages: number, days: number): Weighted<ListedClass> {
  const count = Math.min(Math.max(Math.round(Math.sqrt(messages) / 20), 2), 500);
  const ranks = byRank(Array.from({ length: count }, (_, index) => index));
  const totalWeight = sumOf(ranks, ([, weight]) => weight);
  return ranks.map(([rank, weight]) => {
    const dailyMessages = (messages * weight) / totalWeight / days;
    const seriesCount = Math.min(Math.max(Math.round(dailyMessages / MESSAGES_PER_SERIES_DAY), rank === 0 ? 2 : 1), 60);
    return [listClass(dice, rank, month, seriesCount, rank > 2 && rank === count - 1), weight];
  });
}

function listClass(dice: Dice, rank: number, month: Month, seriesCount: number, isThin: boolean): ListedClass {
  const letters = [Math.floor(rank / 26), rank % 26].map((place) => String.fromCharCode(65 + place));
  const makers = dice.shuffled(MARKET_MAKERS).slice(0, rank < 3 ? 6 : dice.between(4, 5));
  const tick = rank % 8 === 2 ? 'penny' : 'standard';
  const algorithm = dice.weighted([
    ['uma', 7],
    ['pro_rata', 2],
    ['price_time', 1],
  ]);
  const series: ListedSeries[] = [];
  const listing = {
    root: `SYN${letters.join('')}`,
    tick,
    makers,
    locker: makers[1] ?? '',
    keen: makers[2] ?? '',
    restless: makers[3] ?? '',
    isThin,
    settings: { algorithm, tick, lead: makers[0], ...auctionSettings(rank) },
    series,
    seriesByInterest: [] as Weighted<ListedSeries>,
    spot: dice.between(20, 120) * 100,
    spotAt: 0,
    volatility: 0.01 + dice.fraction() * 0.015,
  } satisfies ListedClass;
  for (let index = 0; index < seriesCount; index++) series.push(listSeries(listing, month, index));
  listing.seriesByInterest = byRank(series);
  return listing;
}

/** AIM runs everywhere. The other three run in the busiest class and in some of the rest. */
function auctionSettings(rank: number): Record<string, unknown> {
  return {
    ...(rank % 3 === 0 ? { sal: true, salMaxSize: 50, salOrigins: ['customer'] } : {}),
    ...(rank % 2 === 0 ? { hal: true, halRoutePrincipal: rank % 4 === 2 } : {}),
    ...(rank % 4 !== 3 ? { coa: true, coaMinMs: 2000, coaMs: 3000 } : {}),
  };
}

/** Calls and puts in turn, over two expiries, at strikes ever further from the money. */
function listSeries(listing: ListedClass, month: Month, index: number): ListedSeries {
  const step = listing.spot > 6000 ? 250 : 100;
  const distance = Math.floor(index / 8) * 2 + ((index % 4) >> 1);
  const strikeCents = (Math.round(listing.spot / step) + Math.ceil(distance / 2) * (distance % 2 ? 1 : -1)) * step;
  const terms = {
    class: listing.root,
    expiry: expiryAfter(month, index % 8 < 4 ? 1 : 3),
    right: index % 2 === 0 ? 'C' : 'P',
    strike: strikeCents * 10,
  } as const;
  return { ...terms, symbol: seriesSymbol(terms), listing, openedOn: null };
}

/** The Saturday after the third Friday, some months on. */
function expiryAfter(month: Month, months: number): Day {
  let [first] = monthBounds(month);
  for (let count = 0; count < months; count++) [, first] = monthBounds(first.slice(0, 7));
  return addDays(first, ((12 - new Date(first).getUTCDay()) % 7) + 15);
}

const SESSION_MICROS = 6.5 * 3600 * 1_000_000;

/** Moves the underlying up to `now`, and values the option with a smooth stand-in for a pricing model. */
export function fairValue(dice: Dice, series: ListedSeries, now: Micros): number {
  const { listing } = series;
  const sessions = Math.min((now - listing.spotAt) / SESSION_MICROS, 0.5);
  listing.spot *= 1 + listing.volatility * Math.sqrt(sessions) * dice.bell();
  listing.spotAt = now;
  const daysLeft = Math.max((Date.parse(series.expiry) * MICROS_PER_MS - now) / MICROS_PER_DAY, 1);
  const width = 0.7 * listing.spot * listing.volatility * Math.sqrt(daysLeft);
  const inTheMoney = (listing.spot - series.strike / 10) * (series.right === 'C' ? 1 : -1);
  return Math.max((inTheMoney + Math.hypot(inTheMoney, width)) / 2, 15);
}

/** The nearest price on the class's tick at or below `price` (`-1`), or at or above it (`1`). */
export function onTick({ listing }: ListedSeries, price: number, way: 1 | -1): Cents {
  const tick = tickAt(listing.tick, price);
  return (way === 1 ? Math.ceil(price / tick) : Math.floor(price / tick)) * tick;
}

/** The price one tick above `price` (`1`), or one below it (`-1`). */
export function nextTick(series: ListedSeries, price: Cents, way: 1 | -1): Cents {
  return onTick(series, price + way, way);
}
