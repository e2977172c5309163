import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

// No stored row changes. A revision with no rulebook is of 2006, the only one that there was.
const RULEBOOKS = `
  ALTER TABLE revisions ADD rulebooks text[];
  ALTER TABLE auctions ADD timer_ms integer;
  ALTER TABLE trial_auctions ADD timer_ms integer;`;

const AUDIT = `
  CREATE TABLE auction_findings (
    revision_id integer NOT NULL,
    position integer NOT NULL,
    finding json NOT NULL,
    PRIMARY KEY (revision_id, position)
  );

  -- The last row for a finding says whether it is explained.
  CREATE TABLE finding_marks (
    id serial PRIMARY KEY,
    auction text NOT NULL,
    finding_digest text NOT NULL,
    explained boolean NOT NULL,
    reason text NOT NULL,
    actor json NOT NULL,
    at timestamptz NOT NULL
  );
  CREATE INDEX ON finding_marks (auction);`;

// Not part of the record: it can be worked out again.
const RERUN_CHECKS = `
  CREATE TABLE rerun_checks (
    revision_id integer NOT NULL,
    engine_version text NOT NULL,
    would_change boolean NOT NULL,
    PRIMARY KEY (revision_id, engine_version)
  );`;

export class Rulebooks1798243200000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [RULEBOOKS, AUDIT, appendOnly(['auction_findings', 'finding_marks']), RERUN_CHECKS])
      await runner.query(statements);
  }
}
