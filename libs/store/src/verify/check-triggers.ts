import type { EntityManager } from 'typeorm';
import { RECORD_TABLES } from '../ledger/sealed-tables.js';
import type { Damage } from './damage.js';

export async function* checkTriggers(manager: EntityManager): AsyncGenerator<Damage> {
  const unguarded = await manager.query<{ table: string }[]>(
    `SELECT t::text AS table FROM (
       SELECT unnest($1::regclass[]) AS t UNION SELECT inhrelid FROM pg_inherits JOIN pg_class ON oid = inhrelid
       WHERE relispartition AND inhparent = ANY($1::regclass[])
     ) tables
     WHERE NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = t AND tgname = 'append_only' AND tgenabled <> 'D') ORDER BY 1`,
    [RECORD_TABLES],
  );
  for (const { table } of unguarded) yield { table, place: 'its append_only trigger', what: 'was dropped or disabled' };
}
