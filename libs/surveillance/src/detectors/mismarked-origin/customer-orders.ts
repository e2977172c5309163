import { groupBy } from '#base';
import { queryOrders } from '../../method/accounts.js';
import type { MonthConduct } from '../../method/month-conduct.js';
import type { StoredSighting } from '../../method/stored-conduct.js';
import { MEASURE } from '../../watches/measures.js';
import type { MarkedFacts } from './maker-order-watch.js';

export interface Account {
  readonly firm: string;
  readonly account: string;
}

export interface BusyAccount extends Account {
  readonly orders: number;
  readonly days: number;
}

/** The first rulebook that knows of professionals. */
const UNDER_2017 = "'2017' = ANY(rulebooks)";

/** The accounts whose customer orders came to more than `most` a day, over all the month's trading days. */
export async function professionals(month: MonthConduct, most: number): Promise<BusyAccount[]> {
  const [{ days, applies } = { days: 0, applies: false }] = await month.store.dataSource.query<
    { days: number; applies: boolean | null }[]
  >(
    `SELECT count(DISTINCT trading_day) AS days, bool_or(${UNDER_2017}) AS applies FROM revisions WHERE id = ANY($1) AND rulebooks <> '{}'`,
    [month.scope.revisionIds],
  );
  if (!applies) return [];
  const accounts = await queryOrders<Account & { orders: number }>(
    month,
    `SELECT firm, account, count(DISTINCT (class, trading_day, id)) AS orders FROM orders
     WHERE origin = 'customer' AND account IS NOT NULL GROUP BY 1, 2 HAVING count(DISTINCT (class, trading_day, id)) > $4`,
    most * days,
  );
  return accounts.map((one) => ({ ...one, days }));
}

/** These accounts' orders that were marked as a customer's, by the firm's group that day, in time order. */
export async function customerOrdersOf(
  month: MonthConduct,
  accounts: readonly Account[],
  kind: 'own-account' | 'professional',
): Promise<Map<string, StoredSighting<MarkedFacts>[]>> {
  if (accounts.length === 0) return new Map();
  const orders = await queryOrders<Omit<StoredSighting<MarkedFacts>, 'kind' | 'outcome'>>(
    month,
    `SELECT DISTINCT ON (ts_micros, class, id) class, trading_day AS day, ts_micros AS ts, firm, coalesce(series, class) AS instrument,
            coalesce((SELECT min(firm_group) FROM all_conduct_counts c WHERE c.revision_id = o.revision_id AND measure = $6 || firm), firm) AS group,
            CASE type WHEN 'aim' THEN id END AS auction, json_build_array(import_id || ':' || line) AS messages,
            json_build_object('id', id, 'side', side, 'qty', qty, 'account', account) AS facts
     FROM orders o JOIN unnest($4::text[], $5::text[]) accounts (firm, account) USING (firm, account)
     WHERE account = ANY($5) AND origin = 'customer' AND ${kind === 'professional' ? UNDER_2017 : 'true'} ORDER BY ts_micros, class, id, import_id, line`,
    accounts.map(({ firm }) => firm),
    accounts.map(({ account }) => account),
    MEASURE.firm('order', ''),
  );
  return groupBy(
    orders.map((order) => ({ ...order, kind, outcome: null })),
    ({ group }) => group,
  );
}
