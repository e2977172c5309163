import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One scratch folder for the whole run, whichever projects ask for it. */
export default function setUpUnit() {
  process.env.GAVEL_TEST_DIR = globalThis.scratch ??= mkdtempSync(join(tmpdir(), 'gavel-test-'));
}
