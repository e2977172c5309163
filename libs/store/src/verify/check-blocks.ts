import type { EntityManager } from 'typeorm';
import { isPresent } from '../archive/archived-months.js';
import { DamagedBlock, inRange, readRows } from '../blocks/block-rows.js';
import { CHAIN_START } from '../hash.js';
import { BLOCK_FIELDS, BlockChain, blockHash, firstDifference, markCount, type Block } from '../ledger/block-chain.js';
import { BULK, type BulkTable } from '../ledger/bulk-tables.js';
import { isQuoteRow } from '../rows/message-rows.js';
import { nameOf, type Finding } from './damage.js';
import { among, within, type Keys, type Range } from './ranges.js';

/** A row of an import or a revision. */
export interface Place {
  readonly key: number;
  readonly position: number;
}

/** Some of a bulk table: its `owners`' rows, from `start` and before `end`. Each of those is where a block begins. */
export interface Stretch {
  readonly table: BulkTable;
  readonly owners: Keys;
  readonly start: Place | null;
  readonly end: Place | null;
  readonly anyArchived: boolean;
}

/** Adjacent blocks of one import or revision. */
interface Run {
  readonly table: BulkTable;
  readonly id: number;
  readonly positions: Range;
  /** A condition on `trading_day` that leaves out archived months. */
  readonly isHere: string;
}

/** `previous` is the sealed hash of the block before, so that each can be checked without the others' rows. */
type ListedBlock = Block & { readonly previous: string };
type Fault = readonly [position: number, what: string];
type OnRows = (count: number) => void;

/** Hashes rows again, but for archived months', and names the first bad one of each import or revision. */
export async function* checkBlocks(manager: EntityManager, stretch: Stretch, onRows: OnRows): AsyncGenerator<Finding> {
  const { table, start, end, anyArchived } = stretch;
  const { kind } = BULK[table];
  for (const id of await ownersIn(manager, stretch)) {
    const positions = { from: id === start?.key ? start.position : null, to: id === end?.key ? end.position : null };
    const isHere = anyArchived ? isPresent('trading_day') : 'true';
    const fault = await checkRun(manager, { table, id, positions, isHere }, onRows).catch(unreadable);
    if (!fault) continue;
    const [position, what] = fault;
    const [row] =
      table === 'events' || !Number.isSafeInteger(position)
        ? []
        : await manager.query<{ line: number }[]>(
            `SELECT line FROM messages WHERE ${inRange(table, { owner: id, from: position, to: position })}`,
          );
    yield {
      table,
      place: `${await nameOf(manager, kind, id)}, row ${position}${row ? ` (line ${row.line})` : ''}`,
      what,
      subject: `${kind} ${id}`,
    };
  }
}

function unreadable(error: unknown): Fault {
  if (error instanceof DamagedBlock)
    return [error.firstPosition, 'starts a block whose packed rows were changed or added'];
  throw error;
}

/** From the rows as well as the blocks, so that rows under a made-up id are seen. Each step is one index probe. */
async function ownersIn(manager: EntityManager, { table, owners }: Stretch): Promise<number[]> {
  const { blocks, packed, owner } = BULK[table];
  const least = (where: string): string => `(SELECT min(${owner}) FROM ${table} WHERE ${where})`;
  const found = await manager.query<{ id: number }[]>(
    `WITH RECURSIVE present (id) AS (
       SELECT ${least(within(owner, owners))}
       UNION ALL SELECT ${least(`${owner} > present.id AND ${within(owner, { from: null, to: owners.to })}`)}
       FROM present WHERE id IS NOT NULL
     ) SELECT id FROM present WHERE id IS NOT NULL
     UNION SELECT ${owner} FROM ${blocks} WHERE ${among(owner, owners)}
     UNION SELECT ${owner} FROM ${packed} WHERE ${among(owner, owners)} UNION SELECT unnest($1::integer[]) ORDER BY 1`,
    [owners.also],
  );
  return found.map(({ id }) => id);
}

/** The hash check of one run: its first row that is not as its block was sealed. */
async function checkRun(manager: EntityManager, run: Run, onRows: OnRows): Promise<Fault | null> {
  const blocks = await blocksOf(manager, run);
  let [held, index] = [[] as string[], 0];
  for await (const rows of rowsOf(manager, run)) {
    for (const row of rows) {
      const block = blocks[index];
      if (!block) return [positionOf(row), 'was added'];
      if (held.push(row) < block.rowCount) continue;
      if (blockHash(block.previous, `${held.join('\n')}\n`) !== block.hash) return faultIn(block, held);
      onRows(held.length);
      [held, index] = [[], index + 1];
    }
  }
  const unfilled = blocks[index];
  return unfilled ? faultIn(unfilled, held) : null;
}

/** An import's chain runs through all of its months, so it goes on from the sealed hash of a block that is away. */
function blocksOf(manager: EntityManager, { table, id, positions, isHere }: Run): Promise<ListedBlock[]> {
  const { blocks, dated, owner } = BULK[table];
  return manager.query(
    `SELECT ${BLOCK_FIELDS}, coalesce((
       SELECT hash FROM ${blocks} WHERE ${owner} = $1 AND first_position < own.first_position
       ORDER BY first_position DESC LIMIT 1), $2) AS previous
     FROM (SELECT * FROM ${dated}) own
     WHERE ${owner} = $1 AND ${within('first_position', positions)} AND (${isHere}) IS NOT FALSE ORDER BY first_position`,
    [id, CHAIN_START],
  );
}

/** All that is stored in the run's place, in order, as the lines that were hashed. Nothing else here fetches rows. */
async function* rowsOf(manager: EntityManager, { table, id, positions, isHere }: Run): AsyncGenerator<string[]> {
  const [from, to] = [positions.from ?? undefined, positions.to === null ? undefined : positions.to - 1];
  yield* readRows(manager, table, { owner: id, from, to, days: isHere });
  // A forged row with no position lies in no range, so the last of several runs looks for it.
  if (from !== undefined && to === undefined)
    yield* readRows(manager, table, { owner: id, unplaced: true, days: isHere });
}

/** Where a block and the rows that stand in its place first part. */
function faultIn(block: Block, rows: readonly string[]): Fault {
  const { firstPosition, rowCount } = block;
  const outOfStep = rows.findIndex((row, index) => positionOf(row) !== firstPosition + index);
  const inStep = outOfStep < 0 ? rows : rows.slice(0, outOfStep);
  const [next, stray] = [firstPosition + inStep.length, rows[inStep.length]];
  // A block that was packed from the start has no marks for its quotes.
  const marked = markCount(block) === rowCount ? inStep : inStep.filter((row) => !isQuoteRow(row));
  const differs = marked.length === 0 ? null : firstDifference(block, new BlockChain().add(marked));
  const changed = differs === null ? undefined : marked[differs - firstPosition];
  if (changed !== undefined) return [positionOf(changed), 'was changed'];
  if (inStep.length === rowCount) return [firstPosition, `or one of the ${rowCount - 1} after it, was changed`];
  return stray === undefined || positionOf(stray) > next ? [next, 'was removed'] : [positionOf(stray), 'was added'];
}

function positionOf(row: string): number {
  return Number(row.split('\t', 3)[2]);
}
