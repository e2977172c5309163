import type { MigrationInterface, QueryRunner } from 'typeorm';

export abstract class OneWayMigration implements MigrationInterface {
  abstract up(runner: QueryRunner): Promise<void>;

  down(): Promise<void> {
    return Promise.reject(new Error('The record is never migrated down: that would destroy it.'));
  }
}

/** SQL that has the database itself refuse any change to these tables' rows. */
export function appendOnly(tables: readonly string[]): string {
  const trigger = (table: string): string =>
    `CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ${table} EXECUTE FUNCTION refuse_change();`;
  return tables.map(trigger).join('\n');
}
