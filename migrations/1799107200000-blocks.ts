import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

/*
 * A sealed block is now its rows in `messages` or `events`, and one row here that holds the rest of them. No stored row
 * changes: a block with no row here is read as it is, until `gavel compact` packs it.
 */
const PACKED = `
  CREATE TABLE packed_messages (
    import_id integer NOT NULL,
    trading_day date NOT NULL,
    first_position bigint NOT NULL,
    format smallint NOT NULL,
    -- The earliest quote's time, so that a merge need not open a block before then.
    first_micros bigint,
    quotes bytea NOT NULL,
    PRIMARY KEY (import_id, first_position, trading_day)
  ) PARTITION BY RANGE (trading_day);

  -- Postgres compresses the lines, so that SQL can still read them.
  CREATE TABLE packed_events (
    revision_id integer NOT NULL,
    trading_day date NOT NULL,
    first_position bigint NOT NULL,
    format smallint NOT NULL,
    lines text COMPRESSION pglz NOT NULL,
    PRIMARY KEY (revision_id, first_position, trading_day)
  ) PARTITION BY RANGE (trading_day);

  -- All of a revision's rows of conduct_counts or of sightings, in the same way. A revision may have them as rows instead.
  CREATE TABLE packed_conduct (
    revision_id integer NOT NULL,
    part text NOT NULL,
    lines text COMPRESSION pglz NOT NULL,
    PRIMARY KEY (revision_id, part)
  );

  -- Not part of the record: months whose tables still take the room of rows that have been packed.
  CREATE TABLE months_to_shrink (month text PRIMARY KEY);`;

// Rows that share a key share an entry, so these take a quarter of what the primary keys did. The ledger shows a row that is there twice.
const INDEXES = `
  ALTER TABLE messages DROP CONSTRAINT messages_pkey;
  CREATE INDEX messages_by_position ON messages (import_id, (position / 256)) WITH (fillfactor = 100);
  ALTER TABLE events DROP CONSTRAINT events_pkey;
  CREATE INDEX events_by_block ON events (revision_id, ((position - 1) / 2048)) WITH (fillfactor = 100);
  ALTER TABLE auctions DROP CONSTRAINT auctions_pkey;
  CREATE INDEX auctions_by_revision ON auctions (revision_id) WITH (fillfactor = 100);`;

/** A select list that reads the cells of a `line`. Postgres works out only those that a query asks for. */
function cellsOf(columns: string): string {
  const cells = columns.split(/,\s*/).map((column, index) => {
    const [name = '', type = 'text'] = column.split(' ');
    return String.raw`nullif(split_part(line, E'\t', ${index + 1}), '\N')::${type} AS ${name}`;
  });
  return cells.join(', ');
}

const EVENT =
  cellsOf(`position bigint, cause_import_id integer, cause_line bigint, ts_micros bigint, type, class, series, id,
  firm, side, qty integer, price_cents integer, auction, reason, buy, sell, buy_firm, sell_firm, buy_order_qty integer,
  sell_order_qty integer, owner, counterparty, rule, basis, detail json`);

const CONDUCT = Object.entries({
  conduct_counts: 'firm_group, measure, counts integer[]',
  sightings: 'kind, firm_group, firm, ts_micros bigint, instrument, auction, messages json, facts json',
}).map(
  ([table, columns]) => String.raw`
  CREATE VIEW all_${table} AS TABLE ${table} UNION ALL
  SELECT revision_id, position::integer, ${cellsOf(columns)}
  FROM packed_conduct, string_to_table(lines, E'\n') WITH ORDINALITY AS numbered (line, position) WHERE part = '${table}';`,
);

// The views that were made over `all_events` read only trades and rejections, which stay rows, and so follow its old self.
const VIEWS = String.raw`
  ALTER VIEW all_events RENAME TO event_rows;

  CREATE VIEW unpacked_events AS
  SELECT revision_id, trading_day, ${EVENT}, (first_position - 1) / 2048 AS block
  FROM packed_events, string_to_table(lines, E'\n') AS line;

  CREATE VIEW all_events AS SELECT *, (position - 1) / 2048 AS block FROM event_rows UNION ALL TABLE unpacked_events;

  -- Unlike a function in SQL, it keeps its plan from one tape to the next.
  CREATE OR REPLACE FUNCTION names_on(tape integer, day date) RETURNS SETOF tape_names LANGUAGE plpgsql STABLE
  SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
  BEGIN
    RETURN QUERY SELECT tape, kind, array_agg(name), array_agg(orders), array_agg(trades) FROM (
      SELECT kind, name, sum(orders)::integer AS orders, sum(trades)::integer AS trades
      FROM (
        SELECT series, coalesce(firm, buy_firm) AS firm, sell_firm,
               count(*) FILTER (WHERE type = 'accepted' OR message IN ('order', 'aim', 'complex')) AS orders,
               count(*) FILTER (WHERE type = 'trade') - count(*) FILTER (WHERE type = 'bust') AS trades
        FROM (
          SELECT series, firm, buy_firm, sell_firm, type, CASE type WHEN 'rejected' THEN detail ->> 'message' END AS message
          FROM event_rows WHERE revision_id = tape AND trading_day = day
          UNION ALL SELECT series, firm, NULL, NULL, type, NULL FROM unpacked_events WHERE revision_id = tape AND trading_day = day
        ) events GROUP BY 1, 2, 3
      ) alike, LATERAL (VALUES ('series', series), ('firm', firm), ('firm', nullif(sell_firm, firm))) AS named (kind, name)
      WHERE name IS NOT NULL GROUP BY 1, 2
    ) counted GROUP BY kind;
  END $$;`;

export class Blocks1799107200000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [
      PACKED,
      appendOnly(['packed_messages', 'packed_events', 'packed_conduct']),
      INDEXES,
      VIEWS,
      ...CONDUCT,
    ])
      await runner.query(statements);
  }
}
