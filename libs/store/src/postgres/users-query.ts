import type pg from 'pg';
import type { DataSource } from 'typeorm';
import { codeOf, InputError, messageOf } from '#base';
import { inSnapshot } from './cursor.js';

const ROWS_AT_ONCE = 1000;
/** Everything comes back as Postgres prints it, so that no price is rounded and no time shifted. */
const AS_TEXT = { getTypeParser: (): typeof String => String } as const;
/** Classes of error that are the query's own: bad data, bad syntax, an attempt to write. */
const USERS_FAULT = /^(0A|21|22|25|3F|42)/;

/** Runs one SELECT of the user's, read-only, with the `analysis` views first. The first row given is the header. */
export function usersQuery(dataSource: DataSource, query: string): AsyncGenerator<(string | null)[]> {
  return inSnapshot(dataSource, async function* (manager): AsyncGenerator<(string | null)[]> {
    const client = (await manager.queryRunner?.connect()) as pg.PoolClient;
    try {
      await client.query("SELECT set_config('search_path', 'analysis, ' || current_setting('search_path'), true)");
      // The extended protocol takes one statement only.
      await client.query({
        text: `DECLARE asked NO SCROLL CURSOR FOR ${query}`,
        queryMode: 'extended',
      } as pg.QueryConfig);
      for (let isFirst = true, more = true; more; isFirst = false) {
        const fetch = { text: `FETCH ${ROWS_AT_ONCE} FROM asked`, rowMode: 'array', types: AS_TEXT } as const;
        const { fields, rows } = await client.query<(string | null)[]>(fetch);
        if (isFirst) yield fields.map(({ name }) => name);
        yield* rows;
        more = rows.length === ROWS_AT_ONCE;
      }
    } catch (error) {
      if (!USERS_FAULT.test(codeOf(error) ?? '')) throw error;
      throw new InputError(`Postgres refused the query, which must be one SELECT: ${messageOf(error)}`);
    }
  });
}
