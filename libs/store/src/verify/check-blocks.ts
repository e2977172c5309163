import type { EntityManager } from 'typeorm';
import { MESSAGE_COLUMNS } from '../journal/import-writer.js';
import { BLOCK_FIELDS, BlockChain, firstDifference, type Block } from '../ledger/block-chain.js';
import { copyOut } from '../postgres/copy.js';
import { EVENT_COLUMNS } from '../revisions/revision-rows.js';
import { nameOf, type Damage } from './damage.js';

const BULK = {
  messages: { blocks: 'message_blocks', owner: 'import_id', kind: 'import', columns: MESSAGE_COLUMNS },
  events: { blocks: 'event_blocks', owner: 'revision_id', kind: 'revision', columns: EVENT_COLUMNS },
} as const;

type Fault = readonly [position: number, what: string];

/** Hashes every row of a bulk table again, and names the first bad one of each import or revision. */
export async function* checkBlocks(
  manager: EntityManager,
  table: keyof typeof BULK,
  onRows: (count: number) => void,
): AsyncGenerator<Damage> {
  const { blocks: blockTable, owner, kind, columns } = BULK[table];
  // From the rows as well as the blocks, so that rows under a made-up id are seen. Each step is one index probe.
  const owners = await manager.query<{ id: number }[]>(`
    WITH RECURSIVE present (id) AS (
      SELECT min(${owner}) FROM ${table}
      UNION ALL SELECT (SELECT min(${owner}) FROM ${table} WHERE ${owner} > present.id) FROM present WHERE id IS NOT NULL
    ) SELECT id FROM present WHERE id IS NOT NULL UNION SELECT ${owner} FROM ${blockTable} ORDER BY 1`);
  for (const { id } of owners) {
    const blocks = await manager.query<Block[]>(
      `SELECT ${BLOCK_FIELDS} FROM ${blockTable} WHERE ${owner} = $1 ORDER BY first_position`,
      [id],
    );
    const rows = copyOut(
      manager,
      `SELECT ${columns.join(', ')} FROM ${table} WHERE ${owner} = ${id} ORDER BY position`,
    );
    const fault = await firstFault(blocks, rows, onRows);
    if (!fault) continue;
    const [position, what] = fault;
    const [row] =
      table === 'events'
        ? []
        : await manager.query<{ line: number }[]>('SELECT line FROM messages WHERE import_id = $1 AND position = $2', [
            id,
            position,
          ]);
    yield {
      table,
      place: `${await nameOf(manager, kind, id)}, row ${position}${row ? ` (line ${row.line})` : ''}`,
      what,
    };
  }
}

async function firstFault(
  blocks: readonly Block[],
  batches: AsyncIterable<string[]>,
  onRows: (count: number) => void,
): Promise<Fault | null> {
  const chain = new BlockChain();
  let held: string[] = [];
  let index = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      const block = blocks[index];
      const [due, position] = [chain.length + held.length + 1, Number(row.split('\t', 3)[2])];
      if (block && position > due) return [due, 'was removed'];
      if (!block || position < due) return [position, 'was added'];
      if (held.push(row) < block.rowCount) continue;
      const again = chain.add(held);
      if (again.hash !== block.hash) {
        const changed = firstDifference(block, again);
        return changed === null
          ? [block.firstPosition, `or one of the ${block.rowCount - 1} after it, was changed`]
          : [changed, 'was changed'];
      }
      [held, index] = [[], index + 1];
    }
    onRows(rows.length);
  }
  return index < blocks.length ? [chain.length + held.length + 1, 'was removed'] : null;
}
