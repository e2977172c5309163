import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

// Only hashes of secrets are kept.
const ACCESS = `
  CREATE TABLE users (
    name text COLLATE "C" PRIMARY KEY,
    roles text[] NOT NULL,
    password_hash text,
    oidc_subject text UNIQUE,
    disabled boolean NOT NULL,
    created_at timestamptz NOT NULL,
    signed_in_at timestamptz
  );

  CREATE TABLE credentials (
    id serial PRIMARY KEY,
    kind text NOT NULL,
    secret_hash text NOT NULL UNIQUE,
    -- A token's own name, or the user whose session or link it is.
    name text NOT NULL,
    roles text[] NOT NULL,
    firm text,
    created_by json NOT NULL,
    created_at timestamptz NOT NULL,
    expires_at timestamptz NOT NULL,
    revoked_at timestamptz
  );

  CREATE TABLE audit_log (
    id serial PRIMARY KEY,
    at timestamptz NOT NULL,
    actor json NOT NULL,
    action text NOT NULL,
    subject json NOT NULL,
    outcome text NOT NULL,
    address text
  );

  CREATE TABLE drafts (
    id serial PRIMARY KEY,
    month text NOT NULL,
    fingerprint text NOT NULL,
    at timestamptz NOT NULL,
    report text NOT NULL,
    UNIQUE (month, fingerprint)
  );`;

// What members were told. Once a day has ended, its messages become an import like any other.
const LIVE_JOURNAL = `
  CREATE TABLE live_days (
    import_id integer PRIMARY KEY,
    trading_day date NOT NULL UNIQUE,
    time_zone text NOT NULL,
    engine_version text NOT NULL,
    -- By class, the digest of what was carried to it.
    starts json NOT NULL,
    alias_key text NOT NULL,
    opened_at timestamptz NOT NULL
  );

  CREATE TABLE live_commits (
    import_id integer NOT NULL,
    position integer NOT NULL,
    clock_micros bigint NOT NULL,
    messages text NOT NULL,
    events text NOT NULL,
    hash text NOT NULL,
    PRIMARY KEY (import_id, position)
  );

  CREATE TABLE live_day_ends (
    import_id integer PRIMARY KEY REFERENCES live_days,
    commits integer NOT NULL,
    hash text NOT NULL
  );`;

/*
 * The open day as it stands so far, worked out from the live journal and thrown away when the day
 * is sealed. A query on a parent table sees these rows too, so reports and flags need no second path.
 */
const INHERITED = [
  ...['imports', 'revisions', 'auctions', 'day_totals', 'conduct_counts', 'sightings'],
  ...['publications', 'published_revisions', 'detections'],
];

const INTERIM = `
  CREATE SCHEMA interim;
  ${INHERITED.map((table) => `CREATE TABLE interim.${table} (LIKE ${table} INCLUDING ALL); ALTER TABLE interim.${table} INHERIT ${table};`).join('\n')}

  -- A partitioned table can have no heirs.
  CREATE TABLE interim.messages (LIKE messages, PRIMARY KEY (import_id, line));
  CREATE INDEX ON interim.messages (class);
  CREATE TABLE interim.events (LIKE events, PRIMARY KEY (revision_id, position));

  CREATE VIEW interim_messages AS SELECT * FROM interim.messages WHERE import_id IN (SELECT id FROM interim.imports);
  CREATE VIEW all_events AS
    SELECT * FROM events
    UNION ALL SELECT * FROM interim.events WHERE revision_id = ANY(ARRAY(SELECT id FROM interim.revisions));

  CREATE VIEW analysis.trades AS
    SELECT c.trading_day, c.class, e.series, analysis.exchange_time(e.ts_micros, z.time_zone) AS traded_at,
      analysis.dollars(e.price_cents) AS price, e.qty, e.buy, e.buy_firm, e.sell, e.sell_firm, e.auction, e.rule, e.basis,
      e.cause_import_id || ':' || e.cause_line AS message
    FROM current_revisions c JOIN all_events e USING (revision_id, trading_day), (SELECT time_zone FROM imports ORDER BY id LIMIT 1) z
    WHERE e.type = 'trade';`;

// Not part of the record.
const NOTES = `
  CREATE TABLE live_requests (
    sender text NOT NULL,
    key text NOT NULL,
    digest text NOT NULL,
    import_id integer NOT NULL,
    position integer NOT NULL,
    first_line bigint NOT NULL,
    PRIMARY KEY (sender, key)
  );

  CREATE TABLE live_checkpoints (
    import_id integer PRIMARY KEY,
    position integer NOT NULL,
    state bytea NOT NULL
  );

  CREATE TABLE requested_jobs (
    id serial PRIMARY KEY,
    kind text NOT NULL,
    title text NOT NULL,
    credential_id integer NOT NULL,
    actor json NOT NULL,
    state text NOT NULL,
    progress json,
    result json,
    failure json,
    started_at timestamptz NOT NULL,
    heard_at timestamptz NOT NULL
  );`;

const APPEND_ONLY = ['audit_log', 'drafts', 'live_days', 'live_commits', 'live_day_ends'];

export class Service1797811400000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [ACCESS, LIVE_JOURNAL, INTERIM, NOTES, appendOnly(APPEND_ONLY)])
      await runner.query(statements);
  }
}
