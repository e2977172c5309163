import { compareText, groupBy, sumOf } from '#base';
import {
  COUNTERPARTIES,
  type DayTotals,
  type EndReason,
  type ExchangeTime,
  formatPrice,
  MICROS_PER_MS,
  priceOrNull,
  type Side,
} from '#market';
import type { MonthRecord, Tally } from '../month/month-record.js';
import { averageDollars, percent, ratio } from './arithmetic.js';
import type { AuctionSet } from './auction-set.js';
import type {
  Endings,
  Improvements,
  Items,
  ListedEndings,
  Locks,
  Shares,
  SharesBySpread,
  Spreads,
} from './item-shapes.js';
import { cumulativeTiming } from './timing.js';

/** Items 16, 18 and 20 ask when each of these endings came. */
export const LISTED_REASONS: readonly EndReason[] = [
  'opposite_marketable_order',
  'response_matches_quote',
  'quote_lock',
];

export interface MonthFacts {
  readonly record: MonthRecord;
  readonly time: ExchangeTime;
  readonly totals: DayTotals;
  /** Auctions of every mechanism, and AIM's alone. */
  readonly all: AuctionSet;
  readonly aim: AuctionSet;
}

export function computeItems(facts: MonthFacts): Items {
  const { record, totals, aim } = facts;
  const [small, large] = [aim.where({ small: true }), aim.where({ small: false })];
  const endedBy = (reason: EndReason): AuctionSet => aim.where({ reason });
  const [locked, timer, autoMatch] = [endedBy('quote_lock'), endedBy('timer'), aim.where({ autoMatch: true })];
  return {
    1: { count: small.count },
    2: ratio(small.count, totals.smallOrders),
    3: ratio(totals.smallTrades, totals.trades),
    4: ratio(small.sum('trades'), aim.sum('trades')),
    5: ratio(totals.smallContracts, totals.contracts),
    6: ratio(small.sum('contracts'), aim.sum('contracts')),
    7: spreads(small),
    8: { count: large.count },
    9: ratio(large.count, totals.largeOrders),
    10: spreads(large),
    11: improvements(record.tradeImprovements, true),
    12: improvements(record.tradeImprovements, false),
    13: sharesBySpread(aim),
    14: endings(endedBy('same_side_order')),
    15: { rows: cumulativeTiming(endedBy('same_side_order')) },
    16: listedEndings(facts, 'opposite_marketable_order'),
    17: { rows: cumulativeTiming(endedBy('opposite_marketable_order')) },
    18: listedEndings(facts, 'response_matches_quote'),
    19: { rows: cumulativeTiming(endedBy('response_matches_quote')) },
    20: listedEndings(facts, 'quote_lock'),
    21: locks(record, 'buy'),
    22: locks(record, 'sell'),
    23: { ...ratio(locked.sum('improved'), locked.count), averageImprovement: locked.averageImprovement() },
    24: { count: timer.count, averageImprovement: timer.averageImprovement() },
    25: {
      ...ratio(autoMatch.sum('trades'), aim.sum('trades')),
      autoMatchImprovement: autoMatch.averageImprovement(),
      singlePriceImprovement: aim.where({ autoMatch: false }).averageImprovement(),
    },
  };
}

function spreads(auctions: AuctionSet): Spreads {
  const bySpread = auctions.bySpread();
  const known = auctions.filter(({ spread }) => spread !== null);
  return {
    average: averageDollars(
      sumOf(bySpread, ([spread, set]) => (spread ?? 0) * set.count),
      known.count,
    ),
    rows: bySpread.map(([spread, { count }]) => ({
      spread: priceOrNull(spread),
      orders: count,
      percent: percent(count, auctions.count),
    })),
  };
}

export function improvements(tallies: readonly Tally[], small: boolean): Improvements {
  const ofSize = tallies.filter((tally) => tally.small === small);
  const trades = sumOf(ofSize, ({ count }) => count);
  return {
    trades,
    rows: ofSize.map(({ value, count }) => ({
      improvement: formatPrice(value),
      trades: count,
      percent: percent(count, trades),
    })),
  };
}

function sharesBySpread(auctions: AuctionSet): SharesBySpread {
  return {
    rows: auctions.bySpread().map(([spread, set]) => ({
      spread: priceOrNull(spread),
      orders: set.count,
      small: shares(set.where({ small: true })),
      large: shares(set.where({ small: false })),
    })),
  };
}

function shares(auctions: AuctionSet): Shares {
  const contracts = auctions.sum('contracts');
  const percents = COUNTERPARTIES.map((kind) => [kind, percent(auctions.sum(kind), contracts)]);
  return { contracts, ...Object.fromEntries(percents) } as Shares;
}

export function endings(ended: AuctionSet): Endings {
  return { count: ended.count, affiliated: ended.where({ affiliated: true }).count };
}

function listedEndings({ record, time, aim }: MonthFacts, reason: EndReason): ListedEndings {
  const auctions = record.endings
    .filter((ending) => ending.reason === reason)
    .map(({ auction, series, startedAt, endedAt, firm, affiliated }) => ({
      auction,
      endedAt: time.format(endedAt),
      elapsedMs: (endedAt - startedAt) / MICROS_PER_MS,
      firm,
      affiliated,
      series,
    }));
  return { ...endings(aim.where({ reason })), auctions };
}

function locks(record: MonthRecord, side: Side): Locks {
  const ended = record.endings.filter((ending) => ending.reason === 'quote_lock' && ending.side === side);
  return {
    atBid: ended.filter(({ lockedAt }) => lockedAt === 'bid').length,
    atOffer: ended.filter(({ lockedAt }) => lockedAt === 'offer').length,
    firms: [...groupBy(ended, ({ firm }) => firm ?? '')]
      .map(([firm, its]) => ({ firm, count: its.length }))
      .sort((a, b) => compareText(a.firm, b.firm)),
  };
}
