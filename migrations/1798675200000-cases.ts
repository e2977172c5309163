import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

// A case is its history: each row says how the case stood after it. A file belongs to the entry that brought it.
const CASES = `
  CREATE TABLE case_history (
    id serial PRIMARY KEY,
    case_id integer NOT NULL,
    version integer NOT NULL,
    action text NOT NULL,
    note text,
    details json NOT NULL,
    actor json,
    at timestamptz NOT NULL,
    title text NOT NULL,
    firm_group text,
    status text NOT NULL,
    owner text,
    due date,
    outcome text,
    UNIQUE (case_id, version)
  );
  CREATE TABLE case_files (
    entry_id integer NOT NULL REFERENCES case_history,
    path text COLLATE "C" NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (entry_id, path)
  );
  ALTER TABLE flag_history ADD case_id integer;`;

const SUPPRESSIONS = `
  CREATE TABLE suppressions (
    id serial PRIMARY KEY,
    pattern text NOT NULL,
    firm_group text NOT NULL,
    class text,
    until date NOT NULL,
    reason text NOT NULL,
    actor json NOT NULL,
    at timestamptz NOT NULL
  );
  CREATE TABLE lifted_suppressions (
    suppression_id integer PRIMARY KEY REFERENCES suppressions,
    reason text NOT NULL,
    actor json NOT NULL,
    at timestamptz NOT NULL
  );`;

const TABLES = ['case_history', 'case_files', 'suppressions', 'lifted_suppressions'];

export class Cases1798675200000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [CASES, SUPPRESSIONS, appendOnly(TABLES)]) await runner.query(statements);
  }
}
