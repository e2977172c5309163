import { toCsv } from '#tables';
import { withStore } from '../database.js';
import { write } from '../terminal/output.js';

export function sql(query: string): Promise<void> {
  return withStore(async (store) => {
    for await (const row of store.select(query)) await write(toCsv([row]));
  });
}
