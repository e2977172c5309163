import type { QueryRunner } from 'typeorm';
import { OneWayMigration } from './one-way-migration.js';

// No stored row changes: the new columns are empty in all of them, and a seal leaves out empty columns at the end.
const TAPES = `
  ALTER TABLE revisions ADD source text, ADD views json, ADD tape_id integer;
  ALTER TABLE reruns ADD views_only boolean;
  CREATE INDEX events_of_busts ON events (revision_id) WHERE type = 'bust';`;

// What an exchange's record may leave out.
const UNKNOWABLE = [
  ...['firm', 'side', 'qty', 'stop_cents', 'auto_match', 'affiliated', 'stop_only', 'responders'],
  ...['contracts', 'improvement_cents', 'stop_improvement_cents'],
].map((column) => `ALTER ${column} DROP NOT NULL`);

const AUCTIONS = ['auctions', 'interim.auctions', 'trial_auctions']
  .map((table) => `ALTER TABLE ${table} ${UNKNOWABLE.join(', ')};`)
  .join('\n');

const ANALYSIS = `
  CREATE OR REPLACE VIEW analysis.auctions AS
  SELECT c.trading_day, c.class, a.auction, a.mechanism, a.series, a.firm, a.side, a.qty,
         analysis.exchange_time(a.started_micros, z.time_zone) AS started_at,
         analysis.exchange_time(a.ended_micros, z.time_zone) AS ended_at,
         round((a.ended_micros - a.started_micros) / 1000.0, 3) AS elapsed_ms,
         a.reason AS end_reason, a.ended_by, a.affiliated, a.auto_match, a.timer_drawn, a.responders,
         analysis.dollars(a.stop_cents) AS stop, analysis.dollars(a.spread_cents) AS spread, a.contracts,
         round(a.improvement_cents / 100.0 / nullif(a.contracts, 0), 4) AS average_improvement,
         a.account, a.contra_account, coalesce(r.source, 'simulation') AS source
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id JOIN auctions a USING (revision_id),
       (SELECT time_zone FROM imports ORDER BY id LIMIT 1) z;

  CREATE OR REPLACE VIEW analysis.trades AS
  SELECT c.trading_day, c.class, e.series, analysis.exchange_time(e.ts_micros, z.time_zone) AS traded_at,
         analysis.dollars(e.price_cents) AS price, e.qty, e.buy, e.buy_firm, e.sell, e.sell_firm, e.auction, e.rule, e.basis,
         coalesce(e.detail ->> 'row', e.cause_import_id || ':' || e.cause_line) AS message,
         coalesce(r.source, 'simulation') AS source
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id
       JOIN all_events e ON e.revision_id = coalesce(r.tape_id, r.id) AND e.trading_day = c.trading_day,
       (SELECT time_zone FROM imports ORDER BY id LIMIT 1) z
  WHERE e.type = 'trade' AND NOT EXISTS (
    SELECT FROM all_events b
    WHERE b.type = 'bust' AND b.revision_id = e.revision_id AND b.detail ->> 'row' = e.detail ->> 'row');`;

export class Tapes1798156800000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [TAPES, AUCTIONS, ANALYSIS]) await runner.query(statements);
  }
}
