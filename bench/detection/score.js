import { listFlags } from '#surveillance';

export async function flagsIn(store) {
  return (await listFlags(store, {})).map(({ pattern, group, evidence }) => ({
    pattern,
    group,
    instances: evidence.instanceCount,
    sentence: evidence.sentence,
  }));
}

export const isSame = (a) => (b) => a.pattern === b.pattern && a.group === b.group;

/** A flag for a second reading of what was planted is neither a hit nor false. */
export function score({ planted, flags }) {
  const plants = planted.filter(({ optional }) => !optional);
  return {
    plants,
    missed: plants.filter((plant) => !flags.some(isSame(plant))),
    wrong: flags.filter((flag) => !planted.some(isSame(flag))),
  };
}

export const missText = ({ pattern, group, how, planted }) => `missed: ${pattern} ${group} (${how}; ${planted} times)`;
export const falseText = ({ pattern, group, sentence }) => `false: ${pattern} ${group} (${sentence})`;
