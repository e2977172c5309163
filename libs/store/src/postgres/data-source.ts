import { EventEmitter } from 'node:events';
import pg from 'pg';
import { DataSource, MigrationExecutor, type EntityManager } from 'typeorm';
import { codeOf, ConflictError, messageOf, RunError, type OnProgress } from '#base';
import { MIGRATIONS } from '#migrations';
import { readAddress } from './address.js';
import { checkFitness, MIGRATIONS_TABLE } from './fitness.js';
import { LOCKS, lockUntilCommit } from './locks.js';
import { pinSession } from './session.js';
import * as entities from '../entities/index.js';

const CONNECT_WITHIN_MS = 15_000;
/** Some work holds one connection while it waits for another, so a server needs room. */
const MOST_CONNECTIONS = 25;
/** Nothing answered, so there is no use in asking another way. */
const UNREACHED = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|ETIMEDOUT|timeout/;

/** Left alone, pg reads a date as local midnight and a bigint as text. */
function typeParsers(): pg.CustomTypesConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.DATE, (text) => text);
  types.setTypeParser(pg.types.builtins.INT8, (text) => {
    if (!Number.isSafeInteger(Number(text))) throw new RangeError(`${text} is too large to hold exactly`);
    return Number(text);
  });
  return types;
}

/*
 * A client that loses its server while nothing listens for errors would end the process. A pool listens only
 * while a client is idle, and BullMQ makes clients of its own that it listens to late. So the error is
 * dropped for every client; its next query says what happened, and that is enough.
 */
pg.Client.prototype.emit = function (this: pg.Client, event: string, ...details: unknown[]): boolean {
  return this.listenerCount(event) > 0 && EventEmitter.prototype.emit.call(this, event, ...details);
};

export async function connect(url: string): Promise<DataSource> {
  const { place, attempts } = readAddress(url);
  const failures = new Set<string>();
  for (const attempt of attempts) {
    try {
      return await dataSourceFor(attempt).initialize();
    } catch (error) {
      failures.add(messageOf(error));
      if (UNREACHED.test(messageOf(error))) break;
    }
  }
  // That is no failure where the connection could do without.
  if (failures.size > 1) failures.delete('The server does not support SSL connections');
  throw new RunError(`Cannot connect to Postgres at ${place}: ${[...failures].join('; then ')}`);
}

/** For another pool, which is to connect in the way that worked for this one. */
export function poolConfigOf({ options }: DataSource): pg.PoolConfig {
  const { connectionString, options: startup, ssl } = options.extra as pg.PoolConfig;
  return { connectionString, options: startup, ssl };
}

function dataSourceFor(attempt: pg.ClientConfig): DataSource {
  return new DataSource({
    type: 'postgres',
    driver: pg,
    // The bulk tables have none: they are written by COPY.
    entities,
    migrations: MIGRATIONS,
    migrationsTableName: MIGRATIONS_TABLE,
    installExtensions: false,
    logger: SILENT,
    poolErrorHandler: (): void => undefined,
    extra: {
      ...attempt,
      application_name: 'gavel',
      connectionTimeoutMillis: CONNECT_WITHIN_MS,
      keepAlive: true,
      max: MOST_CONNECTIONS,
      types: typeParsers(),
      onConnect: pinSession,
    },
  });
}

/** TypeORM would write to standard output, where results go. */
const SILENT = {
  logQuery: ignore,
  logQueryError: ignore,
  logQuerySlow: ignore,
  logSchemaBuild: ignore,
  logMigration: ignore,
  log: ignore,
};

function ignore(): void {
  // Failures reach the user as errors.
}

/** Rows to put in when so many migrations have run, and before the rest do. */
interface Filling {
  readonly after: number;
  readonly fill: (manager: EntityManager) => Promise<void>;
}

/** Brings the schema up to date. Processes that start together take turns. */
export async function migrate(dataSource: DataSource, filling?: Filling, onProgress?: OnProgress): Promise<void> {
  const runner = dataSource.createQueryRunner();
  try {
    await checkFitness(runner.manager);
    await runner.startTransaction();
    await lockUntilCommit(runner.manager, LOCKS.migration);
    const executor = new MigrationExecutor(dataSource, runner);
    const known = new Set(MIGRATIONS.map(({ name }) => name));
    const executed = await executor.getExecutedMigrations();
    const newer = executed.find(({ name }) => !known.has(name));
    if (newer)
      throw new RunError(`This database was written by a newer Gavel (migration ${newer.name}); upgrade Gavel`);
    if (filling) {
      if (executed.length > filling.after)
        throw new ConflictError('An older backup needs a database that Gavel has never opened.');
      const pending = await executor.getPendingMigrations();
      for (const migration of pending.slice(0, filling.after - executed.length))
        await executor.executeMigration(migration);
      await filling.fill(runner.manager);
      // A table with checks still deferred cannot be altered.
      await runner.query('SET CONSTRAINTS ALL IMMEDIATE');
    }
    const pending = await executor.getPendingMigrations();
    for (const [index, migration] of pending.entries()) {
      const stage = `Upgrading the tables (${index + 1} of ${pending.length})`;
      // A new database takes no time.
      if (executed.length > 0) onProgress?.({ stage, messages: null, share: null });
      await executor.executeMigration(migration);
    }
    await runner.commitTransaction();
  } catch (error) {
    if (runner.isTransactionActive) await runner.rollbackTransaction().catch(ignore);
    if (!/^4/.test(codeOf(error) ?? '')) throw error;
    throw new RunError(`Cannot set up Gavel's tables: ${messageOf(error)}. Give Gavel a database that its user owns.`);
  } finally {
    await runner.release();
  }
}
