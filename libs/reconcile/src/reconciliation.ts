import { counted, formatCount, sumOf } from '#base';
import {
  auctionRef,
  DIFFERENCE_KINDS,
  exactSum,
  formatPrice,
  monthBounds,
  type ComparedTrade,
  type Day,
  type DifferenceKind,
  type ExchangeTime,
  type MessageRef,
  type Month,
  type TradeLoss,
} from '#market';
import { agreementOf, type Agreement, type ComparedDay } from '#report';
import type { Store } from '#store';
import { dollarsOf, explainingSettingsOf, type ExplainingSetting } from './audit/shown-findings.js';
import { Findings } from './audit/stored-findings.js';
import { Differences, type DifferencePlace, type StoredDifference } from './stored-differences.js';

export interface Reconciliation extends Agreement {
  readonly month: Month;
  readonly byKind: Readonly<Record<DifferenceKind, number>>;
  /** How many series-days have a difference. */
  readonly seriesDays: number;
  readonly synthetic: boolean;
  /** The audit's findings that nobody has marked as explained. */
  readonly openFindings: number;
  /** In dollars: what worse prices cost public customers, in all of its findings. */
  readonly customerLoss: string;
  readonly settings: readonly ExplainingSetting[];
  /** False if anything differs and is not explained, or if nothing could be compared. */
  readonly isClear: boolean;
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
  readonly loss: ShownLoss | null;
  /** Where `loss` is on the price, and the other side was someone else: the party that should have traded. */
  readonly passedOver: ShownLoss | null;
}

interface ShownLoss extends Omit<TradeLoss, 'amount'> {
  /** What a worse price cost, or the premium of the contracts that were not received. */
  readonly dollars: string;
}

const DAYS = `
  SELECT coalesce(source, 'simulation') AS source, totals, import_ids && ARRAY(SELECT id FROM imports WHERE synthetic) AS synthetic
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN day_totals USING (revision_id)
  WHERE c.trading_day >= $1 AND c.trading_day < $2`;

/** The comparing was done as each class-day was replayed. */
export async function readReconciliation(store: Store, month: Month): Promise<Reconciliation> {
  await store.months.require(month);
  const { days, kinds, states, settings } = await store.dataSource.transaction('REPEATABLE READ', async (manager) => ({
    days: await manager.query<(ComparedDay & { synthetic: boolean })[]>(DAYS, monthBounds(month)),
    kinds: await new Differences(store).kinds(manager, month),
    ...(await new Findings(store).counts(manager, month)),
  }));
  const agreement = agreementOf(days);
  const openFindings = states.find(({ state }) => state === 'open')?.count ?? 0;
  const problems =
    openFindings + agreement.differences + agreement.uncompared.classDays + (agreement.audit?.unauditedDays ?? 0);
  const byKind = Object.fromEntries(
    DIFFERENCE_KINDS.map((kind) => [kind, kinds.find((one) => one.kind === kind)?.count ?? 0]),
  );
  return {
    month,
    ...agreement,
    byKind: byKind as Reconciliation['byKind'],
    seriesDays: sumOf(kinds, ({ firsts }) => firsts),
    synthetic: days.some(({ synthetic }) => synthetic),
    openFindings,
    customerLoss: dollarsOf(
      exactSum(states, ({ state, customerCents }) => (state === 'undecided' ? 0 : customerCents)),
    ),
    settings: explainingSettingsOf(settings),
    isClear: agreement.state !== 'not reconciled' && problems === 0,
  };
}

/** Each series-day's first, in time order, and then the rest. */
export async function* differencesIn(
  store: Store,
  month: Month,
  filter: { kind?: DifferenceKind; after?: DifferencePlace } = {},
): AsyncGenerator<{ place: DifferencePlace; difference: ListedDifference }> {
  const time = await store.journal.time();
  for await (const stored of new Differences(store).list(month, filter))
    yield { place: stored.place, difference: listed(stored, time) };
}

function listed({ difference, class: root, day, first }: StoredDifference, time: ExchangeTime): ListedDifference {
  const { kind, ts, series, recorded, byRule, loss, passedOver = null } = difference;
  const shown = (trade: ComparedTrade | null): ShownTrade | null =>
    trade && { price: formatPrice(trade.price), qty: trade.qty, buy: trade.buy, sell: trade.sell };
  const told = (trade: ComparedTrade | null): string =>
    trade
      ? `${trade.qty} at ${formatPrice(trade.price)}${trade.sell === null ? '' : ` from ${trade.sell}`}${trade.buy === null ? '' : ` to ${trade.buy}`}`
      : 'nothing';
  const losses = [loss ?? [], passedOver ?? []].flat().map((one) => lossInWords(one, recorded?.qty !== byRule?.qty));
  return {
    kind,
    first,
    ts: time.format(ts),
    day,
    class: root,
    series,
    sentence: `The exchange printed ${told(recorded)}; ${byRule ? `${byRule.rule} gives ${told(byRule)}` : 'the rules give no such trade'}.${losses.join('')}`,
    rule: byRule?.rule ?? null,
    arithmetic: byRule?.basis ?? null,
    message: recorded?.message ?? null,
    auction: byRule?.auction ? auctionRef({ class: root, day, auction: byRule.auction }) : null,
    recorded: shown(recorded),
    byRule: shown(byRule),
    loss: shownLoss(loss),
    passedOver: shownLoss(passedOver),
  };
}

function lossInWords({ party, firm, measure, contracts, amount }: TradeLoss, sizesDiffer: boolean): string {
  const who = `${party}${firm === null || party.endsWith(`:${firm}`) ? '' : ` (${firm})`}`;
  const [some, dollars] = [counted(contracts, 'contract'), `$${formatCount(amount)}`];
  if (measure === 'contracts') return ` ${who} lost ${some}, worth ${dollars}.`;
  return ` ${who} lost ${dollars} on the price${sizesDiffer ? ` of ${some}` : ''}.`;
}

function shownLoss(loss: TradeLoss | null): ShownLoss | null {
  if (!loss) return null;
  const { amount, ...whose } = loss;
  return { ...whose, dollars: amount.toFixed(2) };
}
