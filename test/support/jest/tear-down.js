import { rmSync } from 'node:fs';

export default async function tearDown() {
  await globalThis.postgres?.leave();
  rmSync(globalThis.scratch, { recursive: true, force: true });
  // In watch mode, the next run sets both up again.
  globalThis.postgres = globalThis.scratch = undefined;
}
