import { ExchangeTime, InputError, sumTotals, type Month } from '#market';
import type { AuditRecord, MonthRecord } from '#record';
import { AuctionSet } from './figures/auction-set.js';
import { computeBasis, type Basis } from './figures/basis.js';
import { computeCompetition, type Competition } from './figures/competition.js';
import type { Items } from './figures/item-shapes.js';
import { computeItems, LISTED_REASONS, type MonthFacts } from './figures/items.js';
import { computeOtherReadings, type OtherReadings } from './figures/other-readings.js';
import { computeTerminations, type Terminations } from './figures/terminations.js';
import { computeUnrelatedImpact, type UnrelatedImpact } from './figures/unrelated-impact.js';

/** The report as plain JSON. The tables and the workbook are made from this and nothing else. */
export interface PilotReport {
  readonly month: Month;
  readonly items: Items;
  readonly otherReadings: OtherReadings;
  readonly terminations: Terminations;
  readonly unrelatedOrders: UnrelatedImpact;
  readonly competition: Competition;
  readonly basis: Basis;
}

export async function readPilotReport(record: AuditRecord, month: Month): Promise<PilotReport> {
  const stored = await record.months.read(month, LISTED_REASONS);
  if (stored.revisions.some(({ totals }) => totals.marketMessages > 0)) return computeReport(stored);

  const months = await record.months.withData();
  const others =
    months.length > 0 ? `Months with data: ${months.join(', ')}.` : 'No month has any; see gavel replay --help.';
  const { unfinishedFiles } = stored;
  const unfinished = unfinishedFiles.length > 0 ? ` The replay of ${unfinishedFiles.join(', ')} has not finished.` : '';
  throw new InputError(`There is no data for ${month}. ${others}${unfinished}`);
}

function computeReport(record: MonthRecord): PilotReport {
  const all = new AuctionSet(record.groups);
  const facts: MonthFacts = {
    record,
    time: new ExchangeTime(record.files[0]?.timeZone),
    totals: sumTotals(record.revisions.map(({ totals }) => totals)),
    all,
    aim: all.where({ mechanism: 'aim' }),
  };
  return {
    month: record.month,
    items: computeItems(facts),
    otherReadings: computeOtherReadings(facts),
    terminations: computeTerminations(all),
    unrelatedOrders: computeUnrelatedImpact(facts.aim),
    competition: computeCompetition(record),
    basis: computeBasis(facts),
  };
}
