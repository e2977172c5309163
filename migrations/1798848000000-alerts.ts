import type { QueryRunner } from 'typeorm';
import { OneWayMigration } from './one-way-migration.js';

// Neither table is part of the record. A look is what one kind of alert last found, and an alert is one message to one address.
const ALERTS = `
  CREATE TABLE alert_looks (
    kind text PRIMARY KEY,
    stamp text NOT NULL,
    keys text[] NOT NULL
  );

  CREATE TABLE alerts (
    number serial PRIMARY KEY,
    id uuid NOT NULL DEFAULT gen_random_uuid(),
    kind text NOT NULL,
    channel text NOT NULL,
    address text NOT NULL,
    -- Null when it goes to the team or the webhook.
    owner text,
    subject text NOT NULL,
    paths text[] NOT NULL,
    state text NOT NULL DEFAULT 'waiting',
    attempts integer NOT NULL DEFAULT 0,
    problem text,
    created_at timestamptz NOT NULL DEFAULT now(),
    tried_at timestamptz,
    due_at timestamptz
  );
  CREATE INDEX ON alerts (channel, address, kind);
  CREATE INDEX ON alerts (channel) WHERE due_at IS NOT NULL;`;

export class Alerts1798848000000 extends OneWayMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(ALERTS);
  }
}
