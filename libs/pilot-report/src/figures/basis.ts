import {
  ALL_CLASSES,
  compareText,
  counted,
  formatCount,
  groupBy,
  sumTotals,
  weekdaysOf,
  type Day,
  type RejectReason,
} from '#market';
import { digestOf, type MonthRevision } from '#record';
import type { MonthFacts } from './items.js';

export interface Activity {
  readonly messages: number;
  readonly orders: number;
  readonly auctions: number;
  readonly trades: number;
  readonly contracts: number;
}

/** What the figures rest on. */
export interface Basis extends Activity {
  readonly synthetic: boolean;
  readonly timeZone: string;
  readonly days: readonly (Activity & { readonly day: Day; readonly classes: number })[];
  readonly classes: readonly (Activity & { readonly class: string; readonly days: number })[];
  readonly weekdaysWithoutData: readonly Day[];
  readonly files: readonly { readonly name: string; readonly sha256: string; readonly messages: number }[];
  readonly rejects: readonly { readonly reason: RejectReason; readonly count: number }[];
  readonly aimAuctions: number;
  /** AIM auctions with no recorded timer, which are simulated rather than replayed. */
  readonly drawnTimers: number;
  readonly recordedTrades: number;
  readonly reconciliation: 'not reconciled';
  readonly engineVersions: readonly string[];
  readonly seeds: readonly string[];
  /** The ids of the revisions read. */
  readonly revisions: readonly number[];
  /** Depends on the month's content alone: the same messages give the same fingerprint anywhere. */
  readonly fingerprint: string;
  readonly warnings: readonly string[];
}

export function computeBasis(facts: MonthFacts): Basis {
  const { record, totals, time, aim } = facts;
  const { month, revisions } = record;
  const traded = revisions.filter((one) => one.class !== ALL_CLASSES && one.totals.marketMessages > 0);
  const byDay = groupBy(traded, ({ day }) => day);
  const byClass = [...groupBy(traded, (one) => one.class)].sort(([a], [b]) => compareText(a, b));
  const basis = {
    synthetic: record.files.some(({ synthetic }) => synthetic),
    timeZone: time.zone,
    ...activityOf(traded),
    days: [...byDay].map(([day, its]) => ({ day, classes: its.length, ...activityOf(its) })),
    classes: byClass.map(([root, its]) => ({ class: root, days: its.length, ...activityOf(its) })),
    weekdaysWithoutData: weekdaysOf(month).filter((day) => !byDay.has(day)),
    files: record.files.map(({ fileName, fileSha256, messages }) => ({ name: fileName, sha256: fileSha256, messages })),
    rejects: (Object.entries(totals.rejects) as [RejectReason, number][])
      .map(([reason, count]) => ({ reason, count }))
      .sort((a, b) => b.count - a.count || compareText(a.reason, b.reason)),
    aimAuctions: aim.count,
    drawnTimers: aim.sum('timersDrawn'),
    recordedTrades: totals.recordedTrades,
    reconciliation: 'not reconciled',
    engineVersions: [...new Set(revisions.map(({ engineVersion }) => engineVersion))],
    seeds: [...new Set(revisions.map(({ seed }) => seed))],
    revisions: revisions.map(({ id }) => id),
    fingerprint: digestOf([month, time.zone, revisions.map(({ contentDigest }) => contentDigest)]),
  } as const;
  return { ...basis, warnings: [...warningsOf(basis, facts)] };
}

function activityOf(revisions: readonly MonthRevision[]): Activity {
  const totals = sumTotals(revisions.map((revision) => revision.totals));
  const { marketMessages: messages, auctions, trades, contracts } = totals;
  return { messages, orders: totals.smallOrders + totals.largeOrders, auctions, trades, contracts };
}

function* warningsOf(basis: Omit<Basis, 'warnings'>, { record, totals }: MonthFacts): Generator<string> {
  const { weekdaysWithoutData: gaps, drawnTimers, aimAuctions } = basis;
  const unappointed = totals.rejects.not_appointed ?? 0;
  if (basis.synthetic) yield 'The data is synthetic. These figures describe no real market and must not be filed.';
  if (record.unfinishedFiles.length > 0) {
    yield `The replay of ${record.unfinishedFiles.join(', ')} has not finished, and these figures leave it out.`;
  }
  if (gaps.length > 0) {
    const dates = gaps.map((day) => Number(day.slice(8))).join(', ');
    yield `No data for ${counted(gaps.length, 'weekday')} (day ${dates} of the month). Holidays are not told apart.`;
  }
  if (drawnTimers > 0) {
    const of = `${formatCount(drawnTimers)} of ${counted(aimAuctions, 'AIM auction')}`;
    yield `${of} had no recorded timer. One was drawn, so they are simulated, not replayed.`;
  }
  if (totals.rejectedAimOrders > 0) {
    yield `The rules rejected ${counted(totals.rejectedAimOrders, 'AIM order')}. A rejected order is in no figure.`;
  }
  if (unappointed > 0) {
    yield `${counted(unappointed, 'quote')} came from firms with no appointment in the class. Check the firm messages.`;
  }
}
