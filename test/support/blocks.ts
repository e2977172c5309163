import { Readable } from 'node:stream';
import { BULK, copyIn } from '#store';

/** The text of every block, as it was sealed. */
export async function sealedText({ archives }) {
  const filled: any[] = [];
  for (const { month } of await archives.sizes())
    filled.push(...(await Readable.from(archives.read(month, await archives.blocks(month))).toArray()));
  return filled;
}

/** Leaves every message and event a row, as they were stored before there was packing. */
export async function unpackAll(store) {
  const filled = await sealedText(store);
  await store.dataSource.transaction(async (manager) => {
    await manager.query(`SET LOCAL session_replication_role = replica;
      DELETE FROM messages; DELETE FROM events; DELETE FROM packed_messages; DELETE FROM packed_events`);
    for (const { block, text } of filled)
      await copyIn(manager, { table: block.table, columns: BULK[block.table].columns }, [text], block.rows);
  });
  return store;
}
