import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

// A detector is its history. A saving holds a version's definition, and a back-test what it found.
const DETECTORS = `
  CREATE TABLE detector_history (
    id serial PRIMARY KEY,
    name text COLLATE "C" NOT NULL,
    action text NOT NULL,
    version integer NOT NULL,
    definition json,
    test json,
    from_month text,
    reason text,
    actor json NOT NULL,
    at timestamptz NOT NULL
  );
  CREATE UNIQUE INDEX ON detector_history (name, version) WHERE action = 'saved';
  ALTER TABLE detections ADD saved json;`;

const FIELDS = 'ts_micros, seq, type, series, firm, id, side, qty, price_cents, origin, account, tif, auction';

/**
 * The messages of these types that the current revisions read, as `m`. One that several files hold counts as often as
 * in the file that holds it most. OFFSET 0 holds the planner to one index range a block.
 */
function currentMessages(types: string, condition: string): string {
  const wanted = `SELECT import_id, line, position, ${FIELDS}, detail`;
  return String.raw`
    current_revisions c JOIN revisions r ON r.id = c.revision_id AND ${condition} CROSS JOIN LATERAL (
      SELECT DISTINCT ON (ts_micros, content, copy) import_id, line, position, ${FIELDS},
        -- Postgres cannot take apart JSON that holds a NUL or half a surrogate pair, as a refusal's words may.
        CASE WHEN detail::text !~ '\\u' THEN detail
          ELSE regexp_replace(detail::text, '(\\\\)|\\u(?:0000|d[89a-f]..)', '\1', 'g')::json END AS detail,
        (SELECT jsonb_object_agg(concat_ws(' ', e.cause_import_id, e.cause_line, e.id), e.reason) FROM all_events e
         WHERE e.revision_id = coalesce(r.tape_id, r.id) AND e.trading_day = c.trading_day AND e.type = 'rejected'
        ) ->> concat_ws(' ', import_id, line, id) AS rejected
      FROM (
        SELECT *, row_number() OVER (PARTITION BY ts_micros, content, import_id ORDER BY position) AS copy FROM (
          SELECT *, ROW(${FIELDS}, detail)::text COLLATE "C" AS content FROM (
            SELECT stored.* FROM message_blocks b CROSS JOIN LATERAL (
              ${wanted} FROM messages
              WHERE trading_day = b.trading_day AND import_id = b.import_id AND type IN (${types})
                AND position / 256 BETWEEN b.first_position / 256 AND (b.first_position + b.row_count - 1) / 256
                AND position BETWEEN b.first_position AND b.first_position + b.row_count - 1
              OFFSET 0
            ) stored WHERE b.class = c.class AND b.trading_day = c.trading_day AND b.import_id = ANY(r.import_ids)
            UNION ALL ${wanted} FROM interim_messages
            WHERE class = c.class AND trading_day = c.trading_day AND import_id = ANY(r.import_ids) AND type IN (${types})
          ) found
        ) told
      ) numbered ORDER BY ts_micros, content, copy, import_id
    ) m`;
}

// A firm's declarations, without those that only repeat the one before. The second view is one row, to look groups up in.
const FIRMS = `
  CREATE VIEW firm_spans AS
  SELECT firm, firm_group, appointments, ts_micros AS since_micros, lead(ts_micros) OVER in_order AS until_micros,
         row_number() OVER in_order AS number
  FROM (
    SELECT m.firm, m.detail ->> 'group' AS firm_group, m.ts_micros, m.seq, m.import_id, m.position,
           ARRAY(SELECT json_array_elements_text(m.detail -> 'appointments')) AS appointments,
           m.detail::text = lag(m.detail::text) OVER (
             PARTITION BY m.firm ORDER BY m.ts_micros, m.seq, m.import_id, m.position) AS is_repeat
    FROM ${currentMessages("'firm'", "c.class = '*'")}
  ) declared WHERE is_repeat IS NOT TRUE
  WINDOW in_order AS (PARTITION BY firm ORDER BY ts_micros, seq, import_id, position);

  CREATE VIEW firm_groups AS
  SELECT jsonb_object_agg(firm, spans) AS by_firm FROM (
    SELECT firm, jsonb_agg(jsonb_build_array(since_micros, firm_group) ORDER BY number DESC) AS spans
    FROM firm_spans GROUP BY firm) firms;

  CREATE FUNCTION analysis.group_in(by_firm jsonb, firm text, micros bigint) RETURNS text LANGUAGE sql STABLE
  RETURN coalesce(jsonb_path_query_first(
    by_firm -> firm, 'strict $[*] ? (@[0] <= $at)[1]', jsonb_build_object('at', micros)) #>> '{}', firm);`;

/** Unlike a join, it costs nothing in a query that does not ask for the column. A firm never declared is its own group. */
function groupOf(firm: string, micros: string): string {
  return `analysis.group_in((TABLE firm_groups), ${firm}, ${micros})`;
}

const timeOf = (micros: string): string =>
  `analysis.exchange_time(${micros}, (SELECT time_zone FROM imports ORDER BY id LIMIT 1))`;

const SENT = `c.trading_day, c.class, m.series, ${timeOf('m.ts_micros')} AS sent_at, m.id, m.firm,
  ${groupOf('m.firm', 'm.ts_micros')} AS firm_group`;
const PRICE = "analysis.dollars(coalesce(m.price_cents, (m.detail ->> 'price')::bigint)) AS price";
const OUTCOME = "m.rejected, m.import_id || ':' || m.line AS message";
const COUNTED = 'r.set_aside IS NOT TRUE';

const NEW_VIEWS = `
  CREATE VIEW analysis.firms AS
  SELECT firm, firm_group, appointments, ${timeOf('since_micros')} AS since, ${timeOf('until_micros')} AS until
  FROM firm_spans;

  CREATE VIEW analysis.orders AS
  SELECT ${SENT}, m.type, m.account, m.origin, m.side, m.qty, ${PRICE}, m.tif,
         analysis.dollars((m.detail ->> 'stopPrice')::bigint) AS stop, m.detail ->> 'contraFirm' AS contra_firm,
         m.detail ->> 'contraAccount' AS contra_account, m.detail ->> 'contraOrigin' AS contra_origin, ${OUTCOME}
  FROM ${currentMessages("'order', 'aim', 'complex'", COUNTED)};

  CREATE VIEW analysis.responses AS
  SELECT ${SENT}, m.auction, m.origin, m.side, m.qty, ${PRICE}, ${OUTCOME}
  FROM ${currentMessages("'response'", COUNTED)};

  CREATE VIEW analysis.cancels AS
  SELECT ${SENT}, m.qty, ${OUTCOME}
  FROM ${currentMessages("'cancel'", COUNTED)};`;

// Each keeps its columns, in their order, and gains more.
const OLD_VIEWS = `
  CREATE OR REPLACE VIEW analysis.auctions AS
  SELECT c.trading_day, c.class, a.auction, a.mechanism, a.series, a.firm, a.side, a.qty,
         ${timeOf('a.started_micros')} AS started_at, ${timeOf('a.ended_micros')} AS ended_at,
         round((a.ended_micros - a.started_micros) / 1000.0, 3) AS elapsed_ms,
         a.reason AS end_reason, a.ended_by, a.affiliated, a.auto_match, a.timer_drawn, a.responders,
         analysis.dollars(a.stop_cents) AS stop, analysis.dollars(a.spread_cents) AS spread, a.contracts,
         round(a.improvement_cents / 100.0 / nullif(a.contracts, 0), 4) AS average_improvement,
         a.account, a.contra_account, coalesce(r.source, 'simulation') AS source,
         ${groupOf('a.firm', 'a.started_micros')} AS firm_group,
         ${groupOf('a.ended_by', 'a.ended_micros')} AS ended_by_group
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN auctions a USING (revision_id);

  CREATE OR REPLACE VIEW analysis.trades AS
  SELECT c.trading_day, c.class, e.series, ${timeOf('e.ts_micros')} AS traded_at,
         analysis.dollars(e.price_cents) AS price, e.qty, e.buy, e.buy_firm, e.sell, e.sell_firm, e.auction, e.rule, e.basis,
         coalesce(e.detail ->> 'row', e.cause_import_id || ':' || e.cause_line) AS message,
         coalesce(r.source, 'simulation') AS source,
         ${groupOf('e.buy_firm', 'e.ts_micros')} AS buy_group, ${groupOf('e.sell_firm', 'e.ts_micros')} AS sell_group
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id
       JOIN all_events e ON e.revision_id = coalesce(r.tape_id, r.id) AND e.trading_day = c.trading_day
  WHERE e.type = 'trade' AND NOT EXISTS (
    SELECT FROM all_events b
    WHERE b.type = 'bust' AND b.revision_id = e.revision_id AND b.detail ->> 'row' = e.detail ->> 'row');

  -- The first release stored premium as a harm, under the measure "value of contracts".
  CREATE OR REPLACE VIEW analysis.flags AS
  SELECT h.flag_id AS id, h.month, h.pattern, h.firm_group, h.status, h.owner, h.supported,
         e.summary ->> 'rule' AS rule, e.summary ->> 'priority' AS priority, (e.summary ->> 'score')::integer AS score,
         (e.summary ->> 'instanceCount')::integer AS instances, (e.summary ->> 'pValue')::double precision AS p_value,
         CASE WHEN harm.measure NOT IN ('not measured', 'value of contracts') THEN harm.dollars END AS harm,
         harm.measure AS harm_measure, e.summary ->> 'sentence' AS sentence, h.at AT TIME ZONE z.time_zone AS changed_at,
         harm.low AS harm_low, harm.high AS harm_high,
         CASE WHEN harm.measure = 'value of contracts' THEN harm.dollars ELSE (e.summary ->> 'premium')::numeric END AS premium
  FROM (SELECT DISTINCT ON (flag_id) * FROM flag_history ORDER BY flag_id, version DESC) h
       JOIN flag_evidence e ON e.id = h.evidence_id,
       json_to_record(e.summary -> 'harm') AS harm (measure text, dollars numeric, low numeric, high numeric),
       (SELECT time_zone FROM imports ORDER BY id LIMIT 1) z;`;

export class OwnDetectors1798588800000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [DETECTORS, appendOnly(['detector_history']), FIRMS, NEW_VIEWS, OLD_VIEWS])
      await runner.query(statements);
  }
}
