import type { QueryRunner } from 'typeorm';
import { OneWayMigration } from './one-way-migration.js';

// Nothing here is part of the record: Postgres works it out from rows that are, in a restore too.

const KEYS = String.raw`
  -- Postgres cannot take apart JSON that holds a NUL or half a surrogate pair, as a refusal's words may.
  CREATE FUNCTION detail_field(detail json, field text) RETURNS text LANGUAGE sql IMMUTABLE
  RETURN CASE WHEN strpos(detail::text, '\u') = 0 THEN detail
    ELSE regexp_replace(detail::text, '(\\\\)|\\u(?:0000|d[89a-f]..)', '\1', 'g')::json END ->> field;

  -- Only A to Z are folded, so that no locale can change an index.
  CREATE FUNCTION folded(name text) RETURNS text LANGUAGE sql IMMUTABLE RETURN lower(name COLLATE "C");

  -- A live member's id is stored as FIRM:ID. Without the firm, one entry finds it either way.
  CREATE FUNCTION id_key(id text) RETURNS text LANGUAGE sql IMMUTABLE
  RETURN folded(CASE WHEN strpos(id, ':') = 0 THEN id ELSE substr(id, strpos(id, ':') + 1) END);`;

// None has an entry for a quote.
const INDEXES = ['messages', 'interim.messages'].map(
  (table) => `
  CREATE INDEX messages_by_id ON ${table} (id_key(id) COLLATE "C", trading_day)
    WHERE type IN ('order', 'aim', 'complex', 'response', 'recorded_auction');
  CREATE INDEX messages_by_trade_id ON ${table} (folded(detail_field(detail, 'tradeId')) COLLATE "C")
    WHERE type = 'recorded_trade';
  CREATE INDEX messages_by_account ON ${table} (folded(account) COLLATE "C", account COLLATE "C")
    WHERE account IS NOT NULL;
  CREATE INDEX messages_by_contra_account ON ${table}
    (folded(detail_field(detail, 'contraAccount')) COLLATE "C", detail_field(detail, 'contraAccount') COLLATE "C")
    WHERE type = 'aim';
  CREATE INDEX responses_for_orders ON ${table} (class COLLATE "C", trading_day)
    WHERE type = 'response' AND strpos(detail::text, '"forOrder":"') > 0;`,
);

/*
 * A tape's firms and its series, each with its orders and the trades that stand. Two rows a tape do what indexes on
 * every event would: they say which tapes to read, and how long a list is.
 */
const NAMES = `
  CREATE TABLE tape_names (
    tape_id integer NOT NULL,
    kind text NOT NULL,
    names text[] NOT NULL,
    orders integer[] NOT NULL,
    trades integer[] NOT NULL,
    PRIMARY KEY (kind, tape_id)
  );

  CREATE FUNCTION names_on(tape integer, day date) RETURNS SETOF tape_names LANGUAGE sql STABLE SET enable_seqscan = off AS $$
    SELECT tape, kind, array_agg(name), array_agg(orders), array_agg(trades) FROM (
      SELECT kind, name, sum(orders)::integer AS orders, sum(trades)::integer AS trades
      FROM (
        SELECT series, coalesce(firm, buy_firm) AS firm, sell_firm,
               count(*) FILTER (WHERE type = 'accepted' OR type = 'rejected' AND detail ->> 'message' IN ('order', 'aim', 'complex')) AS orders,
               count(*) FILTER (WHERE type = 'trade') - count(*) FILTER (WHERE type = 'bust') AS trades
        FROM all_events WHERE revision_id = tape AND trading_day = day GROUP BY 1, 2, 3
      ) alike, LATERAL (VALUES ('series', series), ('firm', firm), ('firm', nullif(sell_firm, firm))) AS named (kind, name)
      WHERE name IS NOT NULL GROUP BY 1, 2
    ) counted GROUP BY kind $$;

  CREATE FUNCTION note_tape_names() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    INSERT INTO tape_names SELECT * FROM names_on(NEW.id, NEW.trading_day);
    RETURN NULL;
  END $$;

  -- At the commit, since a restore puts in a revision before its events.
  CREATE CONSTRAINT TRIGGER note_tape_names AFTER INSERT ON revisions DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.tape_id IS NULL) EXECUTE FUNCTION note_tape_names();

  INSERT INTO tape_names SELECT named.* FROM ONLY revisions r, names_on(r.id, r.trading_day) named WHERE r.tape_id IS NULL;`;

export class Search1798761600000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [KEYS, ...INDEXES, NAMES]) await runner.query(statements);
  }
}
