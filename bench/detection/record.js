import { sumOf } from '#base';
import { eachPattern } from '../flows.js';
import { percent, whole } from '../measure.js';
import { runMonths } from './months.js';

const gistOf = ({ flags }) =>
  flags.map(({ pattern, group, instances }) => `${pattern} ${group}, ${instances} instances`);

/** Every other seed has adaptive abusers. One month runs at a time, so that its times are its own. */
export async function record({ seeds, messages, strengths: [strength] }) {
  const recipes = seeds.map((seed) => ({ seed, messages, adaptive: seed % 2 === 0, plant: eachPattern(strength) }));
  const months = await runMonths(
    [false, true].flatMap((record) => recipes.map((one) => ({ ...one, record }))),
    1,
  );
  const [simulated, recorded] = [months.slice(0, seeds.length), months.slice(seeds.length)];
  console.log(`\nRecord and simulation: ${seeds.length} seeds of ${whole(messages)} synthetic messages`);
  const differing = seeds.filter((seed, at) => {
    const [simulation, record] = [gistOf(simulated[at]), gistOf(recorded[at])];
    const only = (name, own, other) => own.filter((flag) => !other.includes(flag)).map((flag) => `${name}: ${flag}`);
    const differences = [...only('simulation', simulation, record), ...only('record', record, simulation)];
    for (const difference of differences) console.log(`seed ${seed}, only from the ${difference}`);
    return differences.length > 0;
  });
  console.log(`Months whose flags differ: ${differing.length} of ${seeds.length}`);
  console.table({ Simulation: figuresOf(simulated), Record: figuresOf(recorded) });
}

function figuresOf(months) {
  const [replay, detectors] = ['replaySeconds', 'detectorSeconds'].map((name) => sumOf(months, (month) => month[name]));
  return {
    Flags: sumOf(months, ({ flags }) => flags.length),
    'Replay, s a month': (replay / months.length).toFixed(2),
    'Detectors, s a month': (detectors / months.length).toFixed(2),
    'Detectors / replay': percent(detectors / replay),
  };
}
