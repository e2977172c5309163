import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One embedded server for the whole run. Each test makes a database of its own in it. */
export default async function startPostgres() {
  const { EmbeddedPostgres } = await import('../../dist/libs/record/src/index.js');
  process.env.GAVEL_TEST_DIR = mkdtempSync(join(tmpdir(), 'gavel-test-'));
  globalThis.postgres = await EmbeddedPostgres.join(join(process.env.GAVEL_TEST_DIR, 'postgres'));
  process.env.GAVEL_TEST_POSTGRES = globalThis.postgres.url;
}
