import type { EntityManager } from 'typeorm';
import { CORRECTED, type Day, type Month } from '#market';
import { fetchRows } from '#store';
import { DOLLARS, type ColumnType, type DataSet, type Row } from './data-set.js';

/*
 * The columns of the `analysis` views, under the same names. The views show times on the exchange's wall clock, which
 * shows one hour a year twice, so the instants are taken from the tables behind them.
 */

/** Each column's type, and its SQL where that is not the column of that name in `v`. */
type Selection = Readonly<Record<string, ColumnType | readonly [type: ColumnType, sql: string]>>;

const ROWS_IN_BATCH = 1000;

function texts(...names: string[]): Selection {
  return Object.fromEntries(names.map((name) => [name, 'VARCHAR']));
}

const AUCTIONS: Selection = {
  trading_day: 'DATE',
  ...texts('class', 'auction', 'mechanism', 'series', 'firm', 'side'),
  qty: 'BIGINT',
  started_at: ['TIMESTAMPTZ', 'a.started_micros'],
  ended_at: ['TIMESTAMPTZ', 'a.ended_micros'],
  elapsed_ms: 'DECIMAL(18,3)',
  ...texts('end_reason', 'ended_by'),
  affiliated: 'BOOLEAN',
  auto_match: 'BOOLEAN',
  timer_drawn: 'BOOLEAN',
  responders: 'BIGINT',
  stop: DOLLARS,
  spread: DOLLARS,
  contracts: 'BIGINT',
  average_improvement: 'DECIMAL(18,4)',
  total_improvement: [DOLLARS, 'analysis.dollars(a.improvement_cents)'],
  ...texts('account', 'contra_account', 'source', 'firm_group', 'ended_by_group'),
};

const AUCTIONS_OF_DAY = `
  FROM analysis.auctions v JOIN current_revisions c USING (trading_day, class)
       JOIN auctions a ON a.revision_id = c.revision_id AND a.auction = v.auction
  WHERE trading_day = $1 ORDER BY a.started_micros, c.class, a.position`;

const TRADES: Selection = {
  trading_day: 'DATE',
  ...texts('class', 'series'),
  traded_at: ['TIMESTAMPTZ', 'v.ts_micros'],
  price: [DOLLARS, 'analysis.dollars(v.price_cents)'],
  qty: 'BIGINT',
  ...texts('buy', 'buy_firm', 'sell', 'sell_firm'),
  buy_order_qty: 'BIGINT',
  sell_order_qty: 'BIGINT',
  ...texts('owner', 'auction', 'rule', 'basis'),
  trade_id: ['VARCHAR', "v.detail ->> 'tradeId'"],
  corrected: ['BOOLEAN', `v.basis IS NOT DISTINCT FROM '${CORRECTED}'`],
  message: ['VARCHAR', "coalesce(v.detail ->> 'row', v.cause_import_id || ':' || v.cause_line)"],
  source: ['VARCHAR', "coalesce(r.source, 'simulation')"],
  buy_group: ['VARCHAR', 'analysis.group_in((TABLE firm_groups), v.buy_firm, v.ts_micros)'],
  sell_group: ['VARCHAR', 'analysis.group_in((TABLE firm_groups), v.sell_firm, v.ts_micros)'],
};

// A bust takes back every trade that stands under its id. A correction then prints the trade again, after it.
const TRADES_OF_DAY = `
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id
       JOIN event_rows v ON v.revision_id = coalesce(r.tape_id, r.id) AND v.trading_day = $1
  WHERE c.trading_day = $1 AND v.type = 'trade' AND NOT EXISTS (
    SELECT FROM event_rows b
    WHERE b.type = 'bust' AND b.trading_day = $1 AND b.revision_id = v.revision_id AND b.position > v.position
      AND b.series = v.series AND b.detail ->> 'tradeId' = v.detail ->> 'tradeId')
  ORDER BY v.ts_micros, c.class, v.position`;

const FLAGS: Selection = {
  ...texts('id', 'month', 'pattern', 'firm_group', 'status', 'owner'),
  supported: 'BOOLEAN',
  ...texts('rule', 'priority'),
  score: 'BIGINT',
  instances: 'BIGINT',
  p_value: 'DOUBLE',
  harm: [DOLLARS, 'round(v.harm, 2)'],
  ...texts('harm_measure', 'sentence'),
  changed_at: [
    'TIMESTAMPTZ',
    '(SELECT (extract(epoch FROM at) * 1000000)::bigint FROM flag_history WHERE flag_id = v.id ORDER BY version DESC LIMIT 1)',
  ],
  harm_low: [DOLLARS, 'round(v.harm_low, 2)'],
  harm_high: [DOLLARS, 'round(v.harm_high, 2)'],
  premium: [DOLLARS, 'round(v.premium, 2)'],
};

const FLAGS_OF_MONTH = 'FROM analysis.flags v WHERE month = $1 ORDER BY id';

/** What came of the messages: auctions, the trades that stand, and flags. */
export function resultSets(snapshot: EntityManager, month: Month, days: readonly Day[]): DataSet[] {
  return [
    selected(snapshot, 'auctions', AUCTIONS, AUCTIONS_OF_DAY, days),
    selected(snapshot, 'trades', TRADES, TRADES_OF_DAY, days),
    selected(snapshot, 'flags', FLAGS, FLAGS_OF_MONTH, [month]),
  ];
}

function selected(
  snapshot: EntityManager,
  name: string,
  selection: Selection,
  from: string,
  periods: readonly string[],
): DataSet {
  const columns = Object.entries(selection).map(([column, given]) => {
    const [type, sql] = typeof given === 'string' ? [given, `v.${column}`] : given;
    return { column, type, sql };
  });
  const query = `SELECT ${columns.map(({ column, sql }) => `${sql} AS ${column}`).join(', ')} ${from}`;
  async function* rows(): AsyncGenerator<Row[]> {
    const batch: Row[] = [];
    for (const period of periods) {
      for await (const row of fetchRows<Row>(snapshot, query, [period]))
        if (batch.push(row) === ROWS_IN_BATCH) yield batch.splice(0);
    }
    yield batch;
  }
  return { name, columns: Object.fromEntries(columns.map(({ column, type }) => [column, type])), rows: rows() };
}
