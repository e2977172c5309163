import { join } from 'node:path';
import { linkCommand } from './link-command.js';
import setUpDatabase from './set-up-database.js';

export default async function setUpProcess() {
  await setUpDatabase();
  process.env.GAVEL_TEST_COMMAND = await linkCommand(join(globalThis.scratch, 'command'));
}
