// npm run bench                     the engine, the order book, the month and the shapes
// npm run bench -- PART [ARGS...]   one of those, or another of PARTS below. Each file's head gives its arguments.
import { spawnSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';

const USUAL = ['engine', 'order-book', 'month', 'shapes'];
const PARTS = [
  ...USUAL,
  'scale',
  'class-days',
  'audit',
  'live',
  'console',
  'search',
  'detection',
  'prints',
  'workbook',
  'timers',
  'takeovers',
  'kills',
  'gaps',
  'intervals',
  'watch',
  'export',
  'verify',
  'drill',
];

const [part, ...args] = process.argv.slice(2);
if (part !== undefined && !PARTS.includes(part)) {
  console.error(`There is no benchmark "${part}". They are: ${PARTS.join(', ')}`);
  process.exit(2);
}
console.log(`${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
// Each has a process of its own, so that none inherits another's heap or compiled code.
for (const name of part ? [part] : USUAL) {
  const file = fileURLToPath(new URL(`${name}.js`, import.meta.url));
  const { status } = spawnSync(process.execPath, [file, ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
