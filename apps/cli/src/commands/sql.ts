import { toCsv } from '#tables';
import { withRecord } from '../database.js';
import { write } from '../terminal/output.js';

export function sql(query: string): Promise<void> {
  return withRecord(async (record) => {
    for await (const row of record.select(query)) await write(toCsv([row]));
  });
}
