import { counted, formatSeconds } from '#base';
import type { MechanismName } from '#market';
import { reasonLabel } from '#tables';
import { endedWith, type Ender, type EndingFacts, endingKind, MEASURE, type Ownership } from '../watches/measures.js';
import type { ChanceTest } from './by-chance.js';
import { againstLikeOnes, ofTheAuctions, pairTests, STARTED_IT } from './by-like-auctions.js';
import { againstItsPace, paceTests } from './by-pace.js';
import type { Occurrence, Test } from './detector.js';
import type { StoredSighting } from './stored-conduct.js';

/* What the patterns of ending auctions early have in common. */

export const PATTERN_RULE: Record<MechanismName, string> = {
  aim: '6.74A.02',
  sal: '6.13A.01',
  hal: '6.14.01',
  coa: '6.53C.04',
};

export const BY_ORDER: readonly Ender[] = ['order', 'small-order'];
export const EITHERS: readonly Ownership[] = ['own', 'others'];

export function endingKinds(enders: readonly Ender[], mechanism: MechanismName, whose: readonly Ownership[]): string[] {
  return enders.flatMap((by) => whose.map((one) => endingKind(by, mechanism, one)));
}

export function endingOf(sighting: StoredSighting<EndingFacts>): Occurrence {
  const { reason, elapsedMs, initiator, initiatorGroup, by } = sighting.facts;
  return {
    sighting,
    what: `Ended ${initiator}'s auction after ${formatSeconds(elapsedMs)} with ${by} (${reasonLabel(reason).toLowerCase()})`,
    elapsedMs,
    parties: {
      'Ended the auction': sighting.firm,
      ...(initiatorGroup === sighting.group && { [STARTED_IT]: initiator }),
    },
  };
}

export function endingsOf(...given: Parameters<typeof endingKinds>): Test['occurrences'] {
  return async (month, { group }) => (await month.sightings<EndingFacts>(endingKinds(...given), group)).map(endingOf);
}

export function auctionsOf(mechanism: MechanismName): string {
  return `${mechanism.toUpperCase()} auctions`;
}

/** Unrelated orders of any size, and the smallest alone, which a busy firm's other orders would hide. */
export function orderPaceTests(mechanism: MechanismName, whose: Ownership): ChanceTest[] {
  const auctions = `${whose === 'own' ? 'its own' : "other groups'"} ${auctionsOf(mechanism)}`;
  const views = [
    { act: 'orders', words: 'orders', enders: BY_ORDER },
    { act: 'small-orders', words: 'orders for one or two contracts', enders: ['small-order'] },
  ] as const;
  return views.flatMap(({ act, words, enders }) =>
    paceTests(
      {
        name: `Its ${words} during ${auctions}`,
        viewOf: auctions,
        rule: PATTERN_RULE[mechanism],
        occurrences: endingsOf(enders, mechanism, [whose]),
        sentence: (reading, { length }) =>
          `${reading.group} ended ${auctions} early ${counted(length, 'time')} with ${words}. It sent such orders into ${againstItsPace(reading)}.`,
      },
      MEASURE.slots(act, mechanism, whose),
    ),
  );
}

/** Who ends whose. */
export function endingPairTests(
  mechanism: MechanismName,
  whose: Ownership | 'any',
  { words, enders, rule }: { words: string; enders: readonly Ender[]; rule: string },
): ChanceTest[] {
  const auctions = auctionsOf(mechanism);
  return pairTests(
    {
      name: `${whose === 'own' ? 'Its own' : "One initiator's"} ${auctions} that its ${words} ended`,
      rule,
      occurrences: endingsOf(enders, mechanism, whose === 'any' ? EITHERS : [whose]),
      sentence: (reading) =>
        `${reading.group}'s ${words} ended ${ofTheAuctions(reading, auctions)}, ${againstLikeOnes(reading)}.`,
    },
    { mechanism, against: 'same size' },
    enders.map(endedWith),
    whose,
  );
}

export function orderPairTests(mechanism: MechanismName, whose: Ownership): ChanceTest[] {
  return endingPairTests(mechanism, whose, { words: 'orders', enders: BY_ORDER, rule: PATTERN_RULE[mechanism] });
}
