import { compareText, counted, medianOf, personOf, sumOf } from '#base';
import { tradedDays, type MonthRecord, type MonthRevision } from '../month/month-record.js';
import { rejectLabel } from '#tables';
import type { Sign } from './gap.js';

const REJECTS = { least: 20, timesUsual: 5, leastRate: 0.02, alwaysRate: 0.1 };
/** A day with so many orders and no trade has lost its trades. */
const ORDERS_THAT_TRADE = 20;

/** Messages that point to others which are not there, and trading that was left out. */
export function looseEnds({ month, revisions, setAside, misdated, refusedFiles }: MonthRecord): Sign[] {
  const traded = tradedDays(revisions);
  return [
    ...traded.flatMap((one) =>
      ofClassDay('unknown_auctions', one, one.totals.orphanResponses, 'response', 'to auctions that never started'),
    ),
    ...unusualRejects(traded),
    ...revisions.flatMap(unfittingRows),
    ...setAside.map(({ setAside: which, actor, reason }): Sign => {
      const [root, day] = [which?.class ?? '', which?.day ?? ''];
      const detail = `Class ${root} on ${day} failed, and was set aside by ${personOf(actor)}: ${reason}`;
      return { kind: 'set_aside', days: [day], classes: [root], detail, extent: { of: '', size: 1 } };
    }),
    ...refusedFiles.map(({ stamp, fileName, firstDay, lastDay }): Sign => {
      const days = [...new Set([firstDay ?? '', lastDay ?? ''])].filter((day) => day.startsWith(month));
      const detail = `gavel watch set aside ${fileName}, and no good copy of it has been stored since`;
      return { kind: 'set_aside', days, classes: [], detail, extent: { of: stamp, size: 1 } };
    }),
    ...misdated.map(({ importId, day }): Sign => {
      const detail = `Live trading that a wrong clock dated ${day} was withdrawn (import ${importId})`;
      return { kind: 'set_aside', days: [], classes: [], detail, extent: { of: `import ${importId}`, size: 1 } };
    }),
  ];
}

function ofClassDay(
  kind: Sign['kind'],
  { class: root, day }: MonthRevision,
  size: number,
  what: string,
  how: string,
): Sign[] {
  const detail = `${counted(size, what)} ${how}`;
  return size > 0 ? [{ kind, days: [day], classes: [root], detail, extent: { of: `${what} ${how}`, size } }] : [];
}

/** Rows of an exchange's record that name something which it does not hold. */
function unfittingRows(revision: MonthRevision): Sign[] {
  const { source, totals } = revision;
  if (source !== 'record') return [];
  const { auctionRows = 0, bustRows = 0, broken = 0, corrected = 0, ...counts } = totals.record ?? {};
  const orders = totals.smallOrders + totals.largeOrders;
  const found = [
    [counts.aimsWithoutAuction, 'accepted AIM order', 'with no recorded auction'],
    [counts.overfilledAuctions, 'auction', 'whose trades add up to more than any order can be for'],
    [counts.tradesWithoutAuction, 'trade', 'naming an auction that is not recorded'],
    [orders > 0 ? counts.tradesWithUnseenParty : 0, 'trade', 'with a party that has no message'],
    [counts.oneSidedTrades, 'trade', 'with one side only; a trade whose sides have different ids counts twice'],
    [auctionRows - totals.auctions, 'recorded auction', 'left out for repeating an id with other terms'],
    [bustRows - broken - corrected, 'bust', 'not applied, for naming no standing trade, or correcting several'],
    [totals.recordedTrades === 0 && orders >= ORDERS_THAT_TRADE ? orders : 0, 'order', 'and no recorded trade'],
  ] as const;
  return found.flatMap(([count = 0, what, how]) => ofClassDay('record', revision, count, what, how));
}

/** A response that comes just too late is part of any market, so it is not counted here. */
function unusualRejects(traded: readonly MonthRevision[]): Sign[] {
  const days = traded.map(({ class: root, day, totals }) => {
    const reasons = Object.entries(totals.rejects).filter(([reason]) => reason !== 'unknown_auction');
    const count = sumOf(reasons, ([, times]) => times);
    return { root, day, reasons, count, rate: count / totals.marketMessages };
  });
  const usual = medianOf(days.map(({ rate }) => rate));
  const bar = Math.min(Math.max(usual * REJECTS.timesUsual, REJECTS.leastRate), REJECTS.alwaysRate);
  return days
    .filter(({ count, rate }) => count >= REJECTS.least && rate > bar)
    .map(({ root, day, reasons, count, rate }) => {
      const [[commonest] = ['']] = reasons.sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
      const detail = `${counted(count, 'message')} rejected (${(rate * 100).toFixed(1)}%), most often with "${rejectLabel(commonest)}"`;
      return { kind: 'rejects', days: [day], classes: [root], detail, extent: { of: '', size: count } };
    });
}
