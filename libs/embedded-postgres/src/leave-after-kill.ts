import { setTimeout as sleep } from 'node:timers/promises';
import { stopIfUnused } from './embedded-postgres.js';

// Postgres needs a moment to notice that the killed process's connection has closed.
await sleep(500);
await stopIfUnused(process.argv[2] ?? '');
