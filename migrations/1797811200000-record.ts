import type { MigrationInterface, QueryRunner } from 'typeorm';

/*
 * Prices are whole cents and instants whole microseconds since 1970 UTC. Hashed JSON is `json`,
 * not `jsonb`, which would rewrite its text. The two bulk tables have no foreign keys, for speed;
 * their blocks carry the links. Their monthly partitions are made as data arrives.
 */

const LEDGER = `
CREATE TABLE record_identity (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  id uuid NOT NULL DEFAULT gen_random_uuid()
);
INSERT INTO record_identity DEFAULT VALUES;

CREATE TABLE ledger (
  position integer PRIMARY KEY,
  at timestamptz NOT NULL,
  kind text NOT NULL,
  entry json NOT NULL,
  hash text NOT NULL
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
  digest text NOT NULL,
  actor json NOT NULL,
  imported_at timestamptz NOT NULL
);

CREATE TABLE message_blocks (
  import_id integer NOT NULL REFERENCES imports DEFERRABLE INITIALLY DEFERRED,
  first_position bigint NOT NULL,
  row_count integer NOT NULL,
  class text COLLATE "C" NOT NULL,
  trading_day date NOT NULL,
  hash text NOT NULL,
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
  input_key text NOT NULL UNIQUE,
  content_digest text NOT NULL,
  digest text NOT NULL
);

CREATE TABLE event_blocks (
  revision_id integer NOT NULL REFERENCES revisions DEFERRABLE INITIALLY DEFERRED,
  first_position bigint NOT NULL,
  row_count integer NOT NULL,
  hash text NOT NULL,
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
  revision_id integer NOT NULL REFERENCES revisions DEFERRABLE INITIALLY DEFERRED,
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
  published_at timestamptz NOT NULL
);

CREATE TABLE published_revisions (
  class text COLLATE "C" NOT NULL,
  trading_day date NOT NULL,
  publication_id integer NOT NULL REFERENCES publications,
  revision_id integer NOT NULL REFERENCES revisions,
  PRIMARY KEY (class, trading_day, publication_id)
);
CREATE INDEX published_revisions_by_day ON published_revisions (trading_day);

CREATE VIEW current_revisions AS
SELECT DISTINCT ON (trading_day, class) trading_day, class, revision_id
FROM published_revisions
ORDER BY trading_day, class, publication_id DESC;`;

// Not part of the record: a row lives only until the job's caller takes it.
const HANDOVERS = `
CREATE TABLE handovers (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  left_at timestamptz NOT NULL DEFAULT now(),
  result json NOT NULL
);`;

const APPEND_ONLY = [
  'record_identity',
  'ledger',
  'imports',
  'message_blocks',
  'messages',
  'carries',
  'revisions',
  'event_blocks',
  'events',
  'auctions',
  'day_totals',
  'publications',
  'published_revisions',
];

const REFUSE_CHANGE = `
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'The record is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END $$;`;

export class Record1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [LEDGER, JOURNAL, REVISIONS, PUBLICATIONS, HANDOVERS, REFUSE_CHANGE])
      await runner.query(statements);
    for (const table of APPEND_ONLY) {
      await runner.query(
        `CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ${table} EXECUTE FUNCTION refuse_change()`,
      );
    }
  }

  down(): Promise<void> {
    return Promise.reject(new Error('The record is never migrated down: that would destroy it.'));
  }
}
