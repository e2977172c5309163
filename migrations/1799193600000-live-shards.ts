import type { QueryRunner } from 'typeorm';
import { OneWayMigration } from './one-way-migration.js';

/*
 * Several servers add to one journal, so a commit is given its position, its lines and its hash as it is stored, under a
 * lock that no server holds between two round trips. Its text counts lines from 1. Older commits have none of these columns.
 */
const JOURNAL = `
  ALTER TABLE live_commits ADD shards smallint[], ADD lines_before bigint, ADD line_count integer;

  CREATE FUNCTION append_live_commit(
    lock_key bigint, day_id integer, clock bigint, covered smallint[], message_count integer, message_text text, event_text text,
    content_digest text, senders text[], keys text[], digests text[], first_lines bigint[],
    OUT next_position integer, OUT lines_so_far bigint, OUT next_hash text
  ) LANGUAGE plpgsql AS $$
  DECLARE
    last_hash text;
  BEGIN
    PERFORM pg_advisory_xact_lock(lock_key);
    SELECT position + 1, lines_before + line_count, hash INTO next_position, lines_so_far, last_hash
    FROM live_commits WHERE import_id = day_id ORDER BY position DESC LIMIT 1;
    IF lines_so_far IS NULL THEN
      SELECT coalesce(sum(cardinality(string_to_array(messages, chr(10)))), 0) INTO lines_so_far
      FROM live_commits WHERE import_id = day_id;
    END IF;
    next_position := coalesce(next_position, 1);
    next_hash := encode(sha256(convert_to(
      concat_ws(' ', coalesce(last_hash, ''), day_id, next_position, lines_so_far, content_digest), 'UTF8')), 'hex');
    INSERT INTO live_commits (import_id, position, clock_micros, messages, events, hash, shards, lines_before, line_count)
    VALUES (day_id, next_position, clock, message_text, event_text, next_hash, covered, lines_so_far, message_count);
    IF cardinality(keys) > 0 THEN
      INSERT INTO live_requests (sender, key, digest, first_line, import_id, position)
      SELECT sender, key, digest, lines_so_far + line, day_id, next_position
      FROM unnest(senders, keys, digests, first_lines) AS kept (sender, key, digest, line);
    END IF;
  END $$;`;

// Not part of the record. A day with no checkpoint is rebuilt from its journal.
const NOTES = `
  DROP TABLE live_checkpoints;
  CREATE TABLE live_checkpoints (
    import_id integer, shard smallint, position integer NOT NULL, engine_version text NOT NULL, state bytea NOT NULL,
    PRIMARY KEY (import_id, shard)
  );

  CREATE TABLE live_servers (
    id serial PRIMARY KEY, key text NOT NULL, engine_version text NOT NULL, ahead_micros bigint NOT NULL
  );

  -- One row: for each shard, the server that is to hold it.
  CREATE TABLE live_plan (holders integer[] NOT NULL);
  INSERT INTO live_plan VALUES ('{}');`;

export class LiveShards1799193600000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const statements of [JOURNAL, NOTES]) await runner.query(statements);
  }
}
