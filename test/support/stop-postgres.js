import { rmSync } from 'node:fs';

export default async function stopPostgres() {
  await globalThis.postgres.leave();
  rmSync(process.env.GAVEL_TEST_DIR, { recursive: true, force: true });
}
