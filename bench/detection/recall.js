import { PATTERNS, sumOf } from '#base';
import { eachPattern } from '../flows.js';
import { whole } from '../measure.js';
import { runMonths } from './months.js';
import { falseText, missText, score } from './score.js';

/** Below this, most are missed, and a list of them would say nothing. */
const LEAST_LISTED = 12;

export async function recall({ seeds, messages, strengths }, adaptive) {
  const recipes = strengths.flatMap((strength) =>
    seeds.map((seed) => ({ seed, messages, adaptive, plant: eachPattern(strength) })),
  );
  const months = (await runMonths(recipes)).map((month) => ({ seed: month.seed, ...score(month) }));
  console.log(
    `\n${adaptive ? 'Adaptive' : 'Plain'} abusers: ${seeds.length} seeds of ${whole(messages)} synthetic messages`,
  );
  const table = {};
  for (const strength of strengths) {
    const its = months.filter(({ plants }) => plants[0].asked === strength);
    for (const { seed, missed, wrong } of its) {
      const isListed = strength >= LEAST_LISTED || strengths.length === 1;
      for (const text of [...(isListed ? missed.map(missText) : []), ...wrong.map(falseText)])
        console.log(`seed ${seed}, strength ${strength}, ${text}`);
    }
    for (const pattern of [...PATTERNS, 'all']) {
      const count = (list) =>
        sumOf(its, (month) => month[list].filter((one) => [one.pattern, 'all'].includes(pattern)).length);
      const found = `${count('plants') - count('missed')} of ${count('plants')}`;
      (table[pattern] ??= {})[`${strength} times`] = `${found}, ${count('wrong')} false`;
    }
  }
  const short = months.flatMap(({ plants }) => plants).filter(({ asked, planted }) => planted < asked);
  console.log(`${short.length} plantings fell short of their strength, and count as planted all the same.`);
  console.log('Recall and false flags, by the number of times that each pattern was planted in the month:');
  console.table(table);
}

export async function honest({ seeds, messages }) {
  const months = await runMonths(seeds.map((seed) => ({ seed, messages })));
  const lines = months.flatMap(({ seed, flags }) => flags.map((flag) => `seed ${seed}, ${falseText(flag)}`));
  console.log(
    `\nFalse flags in ${seeds.length} honest months of ${whole(messages)} synthetic messages: ${lines.length}`,
  );
  for (const line of lines) console.log(line);
}
