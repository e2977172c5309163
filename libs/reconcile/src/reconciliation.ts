import { Decimal } from 'decimal.js';
import {
  auctionRef,
  counted,
  DIFFERENCE_KINDS,
  formatCount,
  formatPrice,
  sumOf,
  type ComparedTrade,
  type Day,
  type DayTotals,
  type DifferenceKind,
  type ExchangeTime,
  type MessageRef,
  type Month,
} from '#market';
import type { AuditRecord, DifferencePlace, StoredDifference } from '#record';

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
}

export interface Reconciliation extends Agreement {
  readonly month: Month;
  readonly byKind: Readonly<Record<DifferenceKind, number>>;
  /** How many series-days have a difference. */
  readonly seriesDays: number;
}

export interface ShownTrade extends Omit<ComparedTrade, 'price'> {
  readonly price: string;
}

export interface ListedDifference {
  readonly kind: DifferenceKind;
  /** The first in its series on its day. The later ones may only follow from it. */
  readonly first: boolean;
  readonly ts: string;
  readonly day: Day;
  readonly class: string;
  readonly series: string;
  readonly sentence: string;
  /** The paragraph at stake; `null` for a print that no rule gives. */
  readonly rule: string | null;
  readonly arithmetic: string | null;
  /** `CLASS/DAY/ID` */
  readonly auction: string | null;
  readonly message: MessageRef | null;
  readonly recorded: ShownTrade | null;
  readonly byRule: ShownTrade | null;
  /** In dollars: what a worse price cost, or the premium of the contracts that were not received. */
  readonly loss: {
    readonly party: string;
    readonly firm: string | null;
    readonly measure: 'price' | 'contracts';
    readonly contracts: number;
    readonly dollars: string;
  } | null;
}

export function agreementOf(days: readonly DayTotals[]): Agreement {
  const [recordedTrades = 0, agreed = 0, differences = 0] = (
    ['recordedTrades', 'agreedTrades', 'differences'] as const
  ).map((name) => sumOf(days, (day) => day[name]));
  const without = days.filter((day) => day.trades > 0 && day.agreedTrades + day.differences === 0);
  const uncompared = { classDays: without.length, trades: sumOf(without, ({ trades }) => trades) };
  const counts = { recordedTrades, agreed, differences, uncompared };
  if (agreed + differences === 0) {
    const why =
      recordedTrades === 0
        ? "the data holds none of the exchange's recorded trades"
        : 'a live day is compared once it is sealed';
    return { state: 'not reconciled', sentence: `Not reconciled: ${why}.`, percent: null, ...counts };
  }
  const percent = new Decimal(agreed)
    .times(100)
    .div(agreed + differences)
    .toFixed(2, Decimal.ROUND_DOWN);
  const rest =
    without.length > 0
      ? ` ${counted(without.length, 'class-day')}, with ${counted(uncompared.trades, 'trade')}, had none recorded and could not be compared.`
      : '';
  const sentence = `The exchange's recorded trades and the rules agree on ${percent}%: ${formatCount(agreed)} agree, with ${counted(differences, 'difference')}.${rest}`;
  return { state: differences + without.length === 0 ? 'agrees' : 'differs', sentence, percent, ...counts };
}

/** The comparing was done as each class-day was replayed. */
export async function readReconciliation(record: AuditRecord, month: Month): Promise<Reconciliation> {
  await record.months.require(month);
  const { totals, kinds } = await record.differences.summary(month);
  const byKind = Object.fromEntries(
    DIFFERENCE_KINDS.map((kind) => [kind, kinds.find((one) => one.kind === kind)?.count ?? 0]),
  );
  return {
    month,
    ...agreementOf(totals),
    byKind: byKind as Reconciliation['byKind'],
    seriesDays: sumOf(kinds, ({ firsts }) => firsts),
  };
}

/** Each series-day's first, in time order, and then the rest. */
export async function* differencesIn(
  record: AuditRecord,
  month: Month,
  filter: { kind?: DifferenceKind; after?: DifferencePlace } = {},
): AsyncGenerator<{ place: DifferencePlace; difference: ListedDifference }> {
  const time = await record.journal.time();
  for await (const stored of record.differences.list(month, filter))
    yield { place: stored.place, difference: listed(stored, time) };
}

function listed({ difference, class: root, day, first }: StoredDifference, time: ExchangeTime): ListedDifference {
  const { kind, ts, series, recorded, byRule, loss } = difference;
  const shown = (trade: ComparedTrade | null): ShownTrade | null =>
    trade && { price: formatPrice(trade.price), qty: trade.qty, buy: trade.buy, sell: trade.sell };
  const told = (trade: ComparedTrade | null): string =>
    trade
      ? `${trade.qty} at ${formatPrice(trade.price)}${trade.sell === null ? '' : ` from ${trade.sell}`}${trade.buy === null ? '' : ` to ${trade.buy}`}`
      : 'nothing';
  const who =
    loss && `${loss.party}${loss.firm === null || loss.party.endsWith(`:${loss.firm}`) ? '' : ` (${loss.firm})`}`;
  const lost =
    loss &&
    (loss.measure === 'price'
      ? `$${formatCount(loss.amount)} on the price`
      : `${counted(loss.contracts, 'contract')}, worth $${formatCount(loss.amount)}`);
  return {
    kind,
    first,
    ts: time.format(ts),
    day,
    class: root,
    series,
    sentence: `The exchange printed ${told(recorded)}; ${byRule ? `${byRule.rule} gives ${told(byRule)}` : 'the rules give no such trade'}.${who ? ` ${who} lost ${lost ?? ''}.` : ''}`,
    rule: byRule?.rule ?? null,
    arithmetic: byRule?.basis ?? null,
    message: recorded?.message ?? null,
    auction: byRule?.auction ? auctionRef({ class: root, day, auction: byRule.auction }) : null,
    recorded: shown(recorded),
    byRule: shown(byRule),
    loss: loss && {
      party: loss.party,
      firm: loss.firm,
      measure: loss.measure,
      contracts: loss.contracts,
      dollars: loss.amount.toFixed(2),
    },
  };
}
