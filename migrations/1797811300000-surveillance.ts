import type { QueryRunner } from 'typeorm';
import { appendOnly, OneWayMigration } from './one-way-migration.js';

const CONDUCT = `
CREATE TABLE conduct_counts (
  revision_id integer NOT NULL,
  position integer NOT NULL,
  firm_group text NOT NULL,
  measure text NOT NULL,
  counts integer[] NOT NULL,
  PRIMARY KEY (revision_id, position)
);

CREATE TABLE sightings (
  revision_id integer NOT NULL,
  position integer NOT NULL,
  kind text NOT NULL,
  firm_group text NOT NULL,
  firm text NOT NULL,
  ts_micros bigint NOT NULL,
  instrument text NOT NULL,
  auction text,
  messages json NOT NULL,
  facts json NOT NULL,
  PRIMARY KEY (revision_id, position)
);`;

const REVIEW = `
CREATE TABLE threshold_changes (
  id serial PRIMARY KEY,
  thresholds json NOT NULL,
  from_month text,
  reason text NOT NULL,
  actor json NOT NULL,
  at timestamptz NOT NULL
);

CREATE TABLE detections (
  id serial PRIMARY KEY,
  month text NOT NULL,
  input_key text NOT NULL,
  notices json NOT NULL,
  at timestamptz NOT NULL
);

-- A flag is its history. Each row says what happened, and how the flag stood after it.
CREATE TABLE flag_history (
  id serial PRIMARY KEY,
  flag_id text COLLATE "C" NOT NULL,
  version integer NOT NULL,
  month text NOT NULL,
  pattern text NOT NULL,
  firm_group text NOT NULL,
  action text NOT NULL,
  note text,
  -- Null when the detectors acted.
  actor json,
  at timestamptz NOT NULL,
  status text NOT NULL,
  owner text,
  supported boolean NOT NULL,
  evidence_id integer NOT NULL,
  UNIQUE (flag_id, version)
);
CREATE INDEX flag_history_by_month ON flag_history (month);

CREATE TABLE flag_evidence (
  id integer PRIMARY KEY REFERENCES flag_history,
  digest text NOT NULL,
  summary json NOT NULL,
  instances json NOT NULL
);`;

// Views over joins cannot be written to.
const ANALYSIS = `
CREATE SCHEMA analysis;

CREATE FUNCTION analysis.exchange_time(micros bigint, zone text) RETURNS timestamp LANGUAGE sql STABLE
RETURN (timestamptz 'epoch' + micros * interval '1 microsecond') AT TIME ZONE zone;

CREATE FUNCTION analysis.dollars(cents bigint) RETURNS numeric LANGUAGE sql IMMUTABLE
RETURN round(cents / 100.0, 2);

CREATE VIEW analysis.auctions AS
SELECT c.trading_day, c.class, a.auction, a.mechanism, a.series, a.firm, a.side, a.qty,
       analysis.exchange_time(a.started_micros, z.time_zone) AS started_at,
       analysis.exchange_time(a.ended_micros, z.time_zone) AS ended_at,
       round((a.ended_micros - a.started_micros) / 1000.0, 3) AS elapsed_ms,
       a.reason AS end_reason, a.ended_by, a.affiliated, a.auto_match, a.timer_drawn, a.responders,
       analysis.dollars(a.stop_cents) AS stop, analysis.dollars(a.spread_cents) AS spread, a.contracts,
       round(a.improvement_cents / 100.0 / nullif(a.contracts, 0), 4) AS average_improvement,
       a.account, a.contra_account
FROM current_revisions c JOIN auctions a USING (revision_id), (SELECT time_zone FROM imports ORDER BY id LIMIT 1) z;

CREATE VIEW analysis.flags AS
SELECT h.flag_id AS id, h.month, h.pattern, h.firm_group, h.status, h.owner, h.supported,
       e.summary ->> 'rule' AS rule, e.summary ->> 'priority' AS priority, (e.summary ->> 'score')::integer AS score,
       (e.summary ->> 'instanceCount')::integer AS instances, (e.summary ->> 'pValue')::double precision AS p_value,
       (e.summary -> 'harm' ->> 'dollars')::numeric AS harm, e.summary -> 'harm' ->> 'measure' AS harm_measure,
       e.summary ->> 'sentence' AS sentence, h.at AT TIME ZONE z.time_zone AS changed_at
FROM (SELECT DISTINCT ON (flag_id) * FROM flag_history ORDER BY flag_id, version DESC) h
     JOIN flag_evidence e ON e.id = h.evidence_id, (SELECT time_zone FROM imports ORDER BY id LIMIT 1) z;`;

const APPEND_ONLY = ['conduct_counts', 'sightings', 'threshold_changes', 'detections', 'flag_history', 'flag_evidence'];

export class Surveillance1797811300000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [CONDUCT, REVIEW, ANALYSIS, appendOnly(APPEND_ONLY)]) await runner.query(statements);
  }
}
