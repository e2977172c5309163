// Plants abuse in synthetic months, replays them into Postgres, and compares the flags with what was planted.
// Arguments: [PART [MESSAGES]] [--seeds N] [--first-seed N] [--strength N]... [--adaptive]
//   plain, adaptive   Recall and false flags, by pattern and strength.
//   honest            False flags in months with nothing planted.
//   record            The same months as an exchange's record and as a simulation.
//   busiest           One large month, with the busiest groups as abusers, through the real command. Only it takes --adaptive.
// With no part, the first three run.
import { parseArgs } from 'node:util';
import { busiest } from './detection/busiest.js';
import { honest, recall } from './detection/recall.js';
import { record } from './detection/record.js';

const PARTS = {
  plain: { run: (options) => recall(options, false), seeds: 20 },
  adaptive: { run: (options) => recall(options, true), seeds: 20 },
  honest: { run: honest, seeds: 100 },
  record: { run: record, seeds: 6 },
  busiest: { run: busiest, seeds: 1, messages: 10_000_000 },
};
const USUAL = ['plain', 'adaptive', 'honest'];
const OPTIONS = {
  seeds: { type: 'string' },
  // Clear of the small seeds that tests and the demo use.
  'first-seed': { type: 'string', default: '2001' },
  strength: { type: 'string', multiple: true, default: ['25', '12', '6', '3'] },
  adaptive: { type: 'boolean', default: false },
};

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`"${text}" is not a whole number above zero`);
  return Number(text);
}

function runsAskedFor() {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const [part, size] = positionals;
  if (part !== undefined && !Object.hasOwn(PARTS, part))
    throw new Error(`There is no part "${part}". They are: ${Object.keys(PARTS).join(', ')}`);
  return (part ? [part] : USUAL).map((name) => {
    const { run, seeds, messages = 50_000 } = PARTS[name];
    const options = {
      seeds: Array.from({ length: count(values.seeds ?? seeds) }, (_, at) => count(values['first-seed']) + at),
      messages: count(size ?? messages),
      strengths: values.strength.map(count),
      adaptive: values.adaptive,
    };
    return () => run(options);
  });
}

let runs;
try {
  runs = runsAskedFor();
} catch (error) {
  console.error(error.message);
  process.exit(2);
}
for (const run of runs) await run();
