import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

/*
 * Prices are whole cents and instants whole microseconds since 1970 UTC. Hashed JSON is `json`,
 * not `jsonb`, which would rewrite its text. Tables with many rows to a revision have no
 * foreign keys, which are checked row by row; the ledger seals their links. Monthly partitions are
 * made as data arrives.
 *
 * The ledger seals rows by their text, so a later migration may only add nullable columns, at the end.
 */

const LEDGER = `
CREATE TABLE record_identity (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  id uuid NOT NULL DEFAULT gen_random_uuid()
);
INSERT INTO record_identity DEFAULT VALUES;

CREATE TABLE ledger (
  position integer PRIMARY KEY,
  at timestamptz(3) NOT NULL,
  kind text NOT NULL,
  key integer NOT NULL,
  seals text NOT NULL,
  hash text NOT NULL,
  UNIQUE (kind, key)
);`;

const JOURNAL = `
CREATE TABLE imports (
  id serial PRIMARY KEY,
  file_name text NOT NULL,
  file_sha256 text NOT NULL,
  file_bytes bigint NOT NULL,
  format text NOT NULL,
  time_zone text NOT NULL,
  synthetic boolean NOT NULL,
  messages bigint NOT NULL,
  quarantined bigint NOT NULL,
  actor json NOT NULL,
  imported_at timestamptz NOT NULL,
  -- The options that it was read with, and what became of its lines.
  reading_digest text,
  account json
);

CREATE TABLE quarantined_lines (
  import_id integer NOT NULL REFERENCES imports DEFERRABLE INITIALLY DEFERRED,
  line bigint NOT NULL,
  text text NOT NULL,
  problems json NOT NULL,
  trading_day date,
  lasting boolean NOT NULL,
  PRIMARY KEY (import_id, line)
);

CREATE TABLE withdrawals (
  import_id integer PRIMARY KEY REFERENCES imports,
  replaced_by integer[] NOT NULL,
  reason text NOT NULL,
  actor json NOT NULL,
  at timestamptz NOT NULL
);

CREATE TABLE reruns (
  id serial PRIMARY KEY,
  month text NOT NULL,
  reason text NOT NULL,
  actor json NOT NULL,
  at timestamptz NOT NULL
);

CREATE TABLE message_blocks (
  import_id integer NOT NULL REFERENCES imports DEFERRABLE INITIALLY DEFERRED,
  first_position bigint NOT NULL,
  row_count integer NOT NULL,
  hash text NOT NULL,
  marks text NOT NULL,
  class text COLLATE "C" NOT NULL,
  trading_day date NOT NULL,
  first_line bigint NOT NULL,
  last_line bigint NOT NULL,
  has_recorded_trades boolean NOT NULL,
  PRIMARY KEY (import_id, first_position)
);
CREATE INDEX message_blocks_by_class_day ON message_blocks (class, trading_day);

CREATE TABLE messages (
  import_id integer NOT NULL,
  trading_day date NOT NULL,
  position bigint NOT NULL,
  line bigint NOT NULL,
  ts_micros bigint NOT NULL,
  seq bigint NOT NULL,
  type text NOT NULL,
  class text NOT NULL,
  series text,
  firm text,
  bid_cents integer,
  bid_size integer,
  ask_cents integer,
  ask_size integer,
  id text,
  side text,
  qty integer,
  price_cents integer,
  origin text,
  account text,
  tif text,
  auction text,
  detail json,
  PRIMARY KEY (import_id, position, trading_day)
) PARTITION BY RANGE (trading_day);
CREATE INDEX messages_of_settings ON messages (import_id) WHERE type = 'class';`;

const REVISIONS = `
CREATE TABLE carries (
  digest text PRIMARY KEY,
  state json NOT NULL
);

CREATE TABLE revisions (
  id serial PRIMARY KEY,
  class text COLLATE "C" NOT NULL,
  trading_day date NOT NULL,
  import_ids integer[] NOT NULL,
  shared_carry text REFERENCES carries,
  carried_in text REFERENCES carries,
  carried_out text NOT NULL REFERENCES carries,
  engine_version text NOT NULL,
  seed text NOT NULL,
  rerun_id integer REFERENCES reruns,
  input_key text NOT NULL UNIQUE,
  content_digest text NOT NULL
);

CREATE TABLE event_blocks (
  revision_id integer NOT NULL REFERENCES revisions DEFERRABLE INITIALLY DEFERRED,
  first_position bigint NOT NULL,
  row_count integer NOT NULL,
  hash text NOT NULL,
  marks text NOT NULL,
  PRIMARY KEY (revision_id, first_position)
);

CREATE TABLE events (
  revision_id integer NOT NULL,
  trading_day date NOT NULL,
  position bigint NOT NULL,
  cause_import_id integer,
  cause_line bigint,
  ts_micros bigint NOT NULL,
  type text NOT NULL,
  class text NOT NULL,
  series text,
  id text,
  firm text,
  side text,
  qty integer,
  price_cents integer,
  auction text,
  reason text,
  buy text,
  sell text,
  buy_firm text,
  sell_firm text,
  buy_order_qty integer,
  sell_order_qty integer,
  owner text,
  counterparty text,
  rule text,
  basis text,
  detail json,
  PRIMARY KEY (revision_id, position, trading_day)
) PARTITION BY RANGE (trading_day);

CREATE TABLE auctions (
  revision_id integer NOT NULL,
  position integer NOT NULL,
  auction text NOT NULL,
  mechanism text NOT NULL,
  series text,
  firm text NOT NULL,
  side text NOT NULL,
  qty integer NOT NULL,
  stop_cents integer NOT NULL,
  spread_cents integer,
  auto_match boolean NOT NULL,
  timer_drawn boolean NOT NULL,
  started_micros bigint NOT NULL,
  ended_micros bigint NOT NULL,
  reason text NOT NULL,
  ended_by text,
  affiliated boolean NOT NULL,
  locked_at text,
  stop_only boolean NOT NULL,
  responders integer NOT NULL,
  contracts integer NOT NULL,
  improvement_cents bigint NOT NULL,
  stop_improvement_cents bigint NOT NULL,
  trade_improvements integer[] NOT NULL,
  initiator integer NOT NULL,
  market_makers integer NOT NULL,
  other_members integer NOT NULL,
  customers integer NOT NULL,
  unrelated integer NOT NULL,
  account text,
  contra_account text,
  PRIMARY KEY (revision_id, position)
);
CREATE INDEX auctions_by_id ON auctions (auction, revision_id);

CREATE TABLE differences (
  revision_id integer NOT NULL,
  position integer NOT NULL,
  difference json NOT NULL,
  PRIMARY KEY (revision_id, position)
);

CREATE TABLE day_totals (
  revision_id integer PRIMARY KEY REFERENCES revisions,
  totals json NOT NULL
);`;

const PUBLICATIONS = `
CREATE TABLE publications (
  id serial PRIMARY KEY,
  import_ids integer[] NOT NULL,
  withdrawn_ids integer[] NOT NULL,
  rerun_ids integer[] NOT NULL,
  months text[] NOT NULL,
  published_at timestamptz NOT NULL
);

CREATE TABLE published_revisions (
  class text COLLATE "C" NOT NULL,
  trading_day date NOT NULL,
  publication_id integer NOT NULL REFERENCES publications,
  -- Null when a withdrawal has left the class-day with no messages.
  revision_id integer REFERENCES revisions,
  PRIMARY KEY (class, trading_day, publication_id)
);
CREATE INDEX published_revisions_by_day ON published_revisions (trading_day);

CREATE INDEX published_revisions_by_publication ON published_revisions (publication_id);

CREATE VIEW current_revisions AS
SELECT * FROM (
  SELECT DISTINCT ON (trading_day, class) trading_day, class, revision_id
  FROM published_revisions
  ORDER BY trading_day, class, publication_id DESC
) latest WHERE revision_id IS NOT NULL;`;

const SIGN_OFF = `
CREATE TABLE holidays (
  id serial PRIMARY KEY,
  day date NOT NULL,
  -- Null takes the day off the calendar again.
  name text,
  actor json NOT NULL,
  at timestamptz NOT NULL
);

CREATE TABLE signed_reports (
  id serial PRIMARY KEY,
  month text NOT NULL,
  number integer NOT NULL,
  fingerprint text NOT NULL,
  publication_id integer NOT NULL REFERENCES publications,
  reason text,
  actor json NOT NULL,
  at timestamptz NOT NULL,
  report text NOT NULL,
  workbook bytea NOT NULL,
  UNIQUE (month, number)
);`;

// Not part of the record: a handover lives until the job's caller takes it, and a failure until a replay succeeds.
const JOB_NOTES = `
CREATE TABLE handovers (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  left_at timestamptz NOT NULL DEFAULT now(),
  result json NOT NULL
);

CREATE TABLE job_failures (
  id serial PRIMARY KEY,
  at timestamptz NOT NULL DEFAULT now(),
  cause text NOT NULL
);

-- A what-if's results, under the ids of the real revisions, until they have been read.
CREATE UNLOGGED TABLE trial_auctions (trial uuid NOT NULL, LIKE auctions);
CREATE INDEX ON trial_auctions (trial);
CREATE UNLOGGED TABLE trial_days (
  trial uuid NOT NULL,
  revision_id integer NOT NULL,
  totals json NOT NULL,
  notes json NOT NULL,
  at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (trial, revision_id)
);`;

const APPEND_ONLY = [
  'record_identity',
  'ledger',
  'imports',
  'quarantined_lines',
  'withdrawals',
  'reruns',
  'message_blocks',
  'messages',
  'carries',
  'revisions',
  'event_blocks',
  'events',
  'auctions',
  'differences',
  'day_totals',
  'publications',
  'published_revisions',
  'holidays',
  'signed_reports',
];

const REFUSE_CHANGE = `
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'The record is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END $$;`;

export class Record1797811200000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    const parts = [LEDGER, JOURNAL, REVISIONS, PUBLICATIONS, SIGN_OFF, JOB_NOTES, REFUSE_CHANGE];
    for (const statements of [...parts, appendOnly(APPEND_ONLY)]) await runner.query(statements);
  }
}
