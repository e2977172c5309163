import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { EntityManager } from 'typeorm';
import { addWhole, sumOf, toWhole, type Whole } from '#base';
import { monthBounds } from '#market';
import { fetchRows, inSnapshot, requirePresent, type Store } from '#store';
import type { PilotReport } from '../pilot-report.js';
import { LISTED_COLUMNS, type Listed } from './listing.js';
import type { Recipe } from './recipes.js';

/* Lists a recipe's rows, and adds them up. Both read the revisions that the report names, so a signed report's are found later too. */

export interface RowBehind extends Listed {
  readonly adds: number;
  readonly outOf: number;
}

export interface Sums {
  readonly rows: number;
  readonly adds: Whole;
  readonly outOf: number;
}

/** Read together. A first page then needs only the first of them, and memory does not follow the month. */
const REVISIONS_AT_ONCE = 100;
const MOST_CONNECTIONS = 8;

/*
 * One plan suits every size: find the revisions' pages by the key, read each once, and join by hashing. Left to
 * itself, Postgres may read the whole month for each few revisions, or probe an index for each trade, above all on
 * fresh rows that it has no statistics for. Its own parallel workers would not give way to live trading,
 * and the pages lie together, so asking ahead for each is wasted.
 */
const PLAN = `
  SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off; SET LOCAL enable_nestloop = off;
  SET LOCAL enable_mergejoin = off; SET LOCAL max_parallel_workers_per_gather = 0; SET LOCAL effective_io_concurrency = 0`;

export async function* listRows(store: Store, report: PilotReport, recipe: Recipe): AsyncGenerator<RowBehind> {
  const query = `
    SELECT ${LISTED_COLUMNS}, ${recipe.adds} AS adds, ${recipe.outOf} AS "outOf" FROM ${rowsOf(recipe)}
    ORDER BY place, lacks_message, position`;
  for (const values of batchesOf(report))
    yield* inSnapshot(store.dataSource, async function* (snapshot): AsyncGenerator<RowBehind> {
      await prepare(snapshot, report, recipe);
      yield* fetchRows<RowBehind>(snapshot, query, values);
    });
}

/** Postgres adds them up, on a connection for each core. */
export async function sumRows(store: Store, report: PilotReport, recipe: Recipe): Promise<Sums> {
  const query = `
    SELECT count(*) AS rows, coalesce(sum(${recipe.adds}), 0)::text AS adds, coalesce(sum(${recipe.outOf}), 0)::bigint AS "outOf"
    FROM ${rowsOf(recipe)}`;
  const found = await pLimit(Math.min(availableParallelism(), MOST_CONNECTIONS)).map(batchesOf(report), (values) =>
    store.dataSource.transaction('REPEATABLE READ', async (snapshot) => {
      await prepare(snapshot, report, recipe);
      return snapshot.query<Sums[]>(query, values);
    }),
  );
  const parts = found.flat();
  return {
    rows: sumOf(parts, ({ rows }) => rows),
    adds: parts.reduce<Whole>((sum, { adds }) => addWhole(sum, toWhole(adds)), 0),
    outOf: sumOf(parts, ({ outOf }) => outOf),
  };
}

function rowsOf({ subject, among }: Recipe): string {
  return `(${subject.query}) things WHERE ${among}`;
}

function* batchesOf({ month, basis: { revisions } }: PilotReport): Generator<unknown[]> {
  for (let from = 0; from < revisions.length; from += REVISIONS_AT_ONCE)
    yield [revisions.slice(from, from + REVISIONS_AT_ONCE), ...monthBounds(month)];
}

/** An archived month keeps its auctions. */
async function prepare(snapshot: EntityManager, { month }: PilotReport, { subject }: Recipe): Promise<void> {
  if (subject.name !== 'auctions') await requirePresent(snapshot, month);
  await snapshot.query(PLAN);
}
