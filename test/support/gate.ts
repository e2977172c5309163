import { randomInt } from 'node:crypto';
import pg from 'pg';
import { quiet } from './database.js';
import { until } from './gavel.js';

/**
 * Stops work at a known place. From the `row`th insert into `table` on, whoever inserts waits, with the row
 * written and not committed, until the gate is opened.
 */
export async function closeGate(url, table, row = 1) {
  const key = randomInt(2 ** 31);
  const name = `gate_${key}`;
  const keeper = new pg.Client(url).on('error', quiet);
  await keeper.connect();
  await keeper.query(`
    CREATE SCHEMA ${name};
    CREATE SEQUENCE ${name}.rows;
    CREATE FUNCTION ${name}.wait() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF nextval('${name}.rows') >= ${row} THEN PERFORM pg_advisory_xact_lock_shared(${key}, 0); END IF;
      RETURN NULL;
    END $$;
    CREATE TRIGGER ${name} AFTER INSERT ON ${table} FOR EACH ROW EXECUTE FUNCTION ${name}.wait();
    SELECT pg_advisory_lock(${key}, 0)`);

  /** The `application_name` of each connection that is held up. */
  async function waiting() {
    const { rows } = await keeper.query(`SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
      WHERE locktype = 'advisory' AND classid = ${key} AND NOT granted`);
    return rows.map(({ application_name }) => application_name);
  }

  return {
    waiting,
    /** Until somebody is held up, or one of those named. */
    reached: (...names) =>
      until(async () => (await waiting()).some((one) => names.length === 0 || names.includes(one))),
    open: () => keeper.end(),
  };
}

/** The same database, for a process whose connections a gate can tell apart. */
export function named(url, name) {
  const own = new URL(url);
  own.searchParams.set('application_name', name);
  return own.href;
}
