import { Decimal } from 'decimal.js';
import { counted, formatCount, listed, sumOf } from '#base';
import type { AuditCounts, DayTotals, Source } from '#market';

export interface Agreement {
  /** `differs` also when some class-days have trades and no recorded ones. */
  readonly state: 'not reconciled' | 'agrees' | 'differs';
  readonly sentence: string;
  readonly recordedTrades: number;
  readonly agreed: number;
  readonly differences: number;
  /** Those that agree, out of those and the differences. It is rounded down, so that 100.00 means all. */
  readonly percent: string | null;
  /** Class-days on which the rules give trades and none was recorded. They are in no share. */
  readonly uncompared: { readonly classDays: number; readonly trades: number };
  /** Only where some of the month is counted from the exchange's record. */
  readonly audit?: AuditSummary;
}

export interface AuditSummary extends Readonly<AuditCounts> {
  /** Those that agree, out of those and the findings, rounded down. */
  readonly percent: string | null;
  /** Class-days with auctions that are still being traded live. */
  readonly unauditedDays: number;
}

export interface ComparedDay {
  readonly source: Source;
  readonly totals: DayTotals;
}

/** A simulated class-day's trades are compared with the exchange's, and a recorded one's auctions are audited. */
export function agreementOf(all: readonly ComparedDay[]): Agreement {
  const totalsOf = (of: Source): DayTotals[] =>
    all.filter(({ source, totals }) => source === of && totals.marketMessages > 0).map(({ totals }) => totals);
  const [simulated, recorded] = [totalsOf('simulation'), totalsOf('record')];
  const trades = tradeAgreementOf(simulated);
  if (recorded.length === 0) return trades;
  const audit = auditOf(recorded);
  const isDecided = audit.percent !== null;
  const differs = audit.findings > 0 || trades.state === 'differs' || (isDecided && trades.uncompared.classDays > 0);
  return {
    ...trades,
    state: differs ? 'differs' : isDecided ? 'agrees' : trades.state,
    sentence:
      simulated.length > 0
        ? `${auditSentence(audit)} Of the simulated class-days: ${trades.sentence}`
        : auditSentence(audit),
    audit,
  };
}

function percentOf(agreed: number, differing: number): string | null {
  return agreed + differing === 0
    ? null
    : new Decimal(agreed)
        .times(100)
        .div(agreed + differing)
        .toFixed(2, Decimal.ROUND_DOWN);
}

function auditOf(days: readonly DayTotals[]): AuditSummary {
  const sum = (name: keyof AuditCounts): number => sumOf(days, ({ audit }) => audit?.[name] ?? 0);
  return {
    ...{
      agreed: sum('agreed'),
      findings: sum('findings'),
      undecided: sum('undecided'),
      notModelled: sum('notModelled'),
    },
    percent: percentOf(sum('agreed'), sum('findings')),
    unauditedDays: days.filter(({ audit, auctions }) => !audit && auctions > 0).length,
  };
}

function auditSentence({ agreed, findings, undecided, notModelled, unauditedDays }: AuditSummary): string {
  const all = agreed + findings + undecided + notModelled;
  const parts = [
    `${formatCount(agreed)} followed the rules`,
    `${formatCount(findings)} did not`,
    ...(undecided > 0 ? [`${formatCount(undecided)} cannot be decided from the data`] : []),
    ...(notModelled > 0 ? [`${formatCount(notModelled)} of other kinds went unaudited`] : []),
  ];
  const waiting =
    unauditedDays > 0 ? ` The audit of ${counted(unauditedDays, 'class-day')} waits until live trading is sealed.` : '';
  return `${all > 0 ? `Of ${counted(all, 'recorded auction')}, ${listed(parts)}.` : 'No recorded auction has been audited.'}${waiting}`;
}

function tradeAgreementOf(days: readonly DayTotals[]): Agreement {
  const [recordedTrades = 0, agreed = 0, differences = 0] = (
    ['recordedTrades', 'agreedTrades', 'differences'] as const
  ).map((name) => sumOf(days, (day) => day[name]));
  const without = days.filter((day) => day.trades > 0 && day.agreedTrades + day.differences === 0);
  const uncompared = { classDays: without.length, trades: sumOf(without, ({ trades }) => trades) };
  const counts = { recordedTrades, agreed, differences, uncompared };
  const percent = percentOf(agreed, differences);
  if (percent === null) {
    const why =
      recordedTrades === 0
        ? "the data holds none of the exchange's recorded trades"
        : 'a live day is compared once it is sealed';
    return { state: 'not reconciled', sentence: `Not reconciled: ${why}.`, percent: null, ...counts };
  }
  const rest =
    without.length > 0
      ? ` ${counted(without.length, 'class-day')}, with ${counted(uncompared.trades, 'trade')}, had none recorded and could not be compared.`
      : '';
  const sentence = `The exchange's recorded trades and the rules agree on ${percent}%: ${formatCount(agreed)} agree, with ${counted(differences, 'difference')}.${rest}`;
  return { state: differences + without.length === 0 ? 'agrees' : 'differs', sentence, percent, ...counts };
}
