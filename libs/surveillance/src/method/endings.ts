import { counted, formatCount, formatSeconds } from '#base';
import type { MechanismName } from '#market';
import { reasonLabel } from '#tables';
import { KIND, MEASURE, type EndingFacts, type Ownership } from '../watches/measures.js';
import { bySlots, type ChanceTest } from './by-chance.js';
import type { Detector, Reading, Test } from './detector.js';

/* What the three patterns of ending auctions early have in common. */

export const PATTERN_RULE: Record<MechanismName, string> = {
  aim: '6.74A.02',
  sal: '6.13A.01',
  hal: '6.14.01',
  coa: '6.53C.04',
};

export const IMPROVEMENT_LOST: Detector['harm'] = {
  measure: 'improvement lost',
  method:
    'Over all the instances, chance ones included: what the orders would have gained at the average of like auctions ' +
    '(same mechanism, size class and spread) that ran their time, less what they did gain.',
};

export function endingsOf(kinds: readonly string[]): Pick<ChanceTest, 'kinds' | 'occurrences'> {
  const occurrences: Test['occurrences'] = async (month, group) =>
    (await month.sightings<EndingFacts>(group, kinds)).map((sighting) => {
      const { reason, elapsedMs, initiator, by } = sighting.facts;
      const what = `Ended ${initiator}'s auction after ${formatSeconds(elapsedMs)} with ${by} (${reasonLabel(reason).toLowerCase()})`;
      return { sighting, what, elapsedMs, harm: sighting.outcome ? month.improvementLost(sighting.outcome) : null };
    });
  return { kinds, occurrences };
}

function auctionsOf(whose: Ownership, mechanism: MechanismName): string {
  return `${whose === 'own' ? 'its own' : "other groups'"} ${mechanism.toUpperCase()} auctions`;
}

/** "71 times, where its own pace just before they started would give 9". */
export function againstItsPace({ observed, expected }: Reading): string {
  return `${counted(observed, 'time')}, where its own pace just before they started would give ${formatCount(Math.round(expected))}`;
}

/** Unrelated orders of any size, and the smallest alone, which a busy firm's other orders would hide. */
export function orderTests(mechanism: MechanismName, whose: Ownership): ChanceTest[] {
  const auctions = auctionsOf(whose, mechanism);
  const small = KIND.ending('small-order', mechanism, whose);
  const variants = [
    { act: 'orders', words: 'orders', kinds: [KIND.ending('order', mechanism, whose), small] },
    { act: 'small-orders', words: 'orders for one or two contracts', kinds: [small] },
  ] as const;
  return variants.map(({ act, words, kinds }) => ({
    name: `Its ${words} in the first moments of ${auctions}`,
    rule: PATTERN_RULE[mechanism],
    ...endingsOf(kinds),
    weigher: bySlots(MEASURE.slots(act, mechanism, whose)),
    sentence: (reading, { length }) =>
      `${reading.group} sent ${words} into ${auctions} ${againstItsPace(reading)}, and ended ${formatCount(length)} of them early.`,
  }));
}
