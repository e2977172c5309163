import { formatCount, groupBy, listed, sumOf } from '#base';
import { CHANCE_THRESHOLDS, type ChanceTest, byChance, SECOND_LOOK, type Weighing } from '../../method/by-chance.js';
import {
  againstLikeOnes,
  likeTests,
  ofTheAuctions,
  STARTED_IT,
  weighingOf,
  withTheUncompared,
} from '../../method/by-like-auctions.js';
import { countsOf } from '../../method/by-pace.js';
import { chanceOfOverlap } from '../../method/chances.js';
import type { Detector, Illustration, Occurrence, Reading } from '../../method/detector.js';
import { BY_ORDER, endingKinds, endingOf } from '../../method/endings.js';
import { IMPROVEMENT_LOST } from '../../method/harm.js';
import { type Comparison, LikeAuctions, type Likeness } from '../../method/like-auctions.js';
import type { MonthConduct } from '../../method/month-conduct.js';
import { withoutAuctions, withoutFirms, withoutOtherInitiators } from '../../method/words.js';
import { endedWith, type Ender, ENDERS, type EndingFacts, MEASURE } from '../../watches/measures.js';
import {
  drew,
  FEW,
  FEW_RESPONSES,
  RAN_ITS_TIME,
  RESPONDED,
  ResponseWatch,
  type UnansweredFacts,
} from './response-watch.js';

const RULE = '4.1, 6.74A.02';
const FULL_TERM: Likeness = { auctions: RAN_ITS_TIME, mechanism: 'aim', against: 'same size' };
const GROUPS_PICTURED = 12;
/** A responder stayed away if it gave under half of the responses expected of it, and this many were. */
const LEAST_EXPECTED = 3;

/** What each group did in one initiator's auctions, beside what it does in like ones. */
function byActor(like: LikeAuctions, initiator: string): (Comparison & { group: string })[] {
  return [...groupBy(like.acts, ({ group }) => group)]
    .filter(([group]) => group !== initiator)
    .map(([group, its]) => ({ group, ...like.compare(like.tally(its), initiator, group) }));
}

function rowsOf(actors: readonly (Comparison & { group: string })[]): Illustration['picture']['rows'] {
  return actors
    .slice(0, GROUPS_PICTURED)
    .map(({ group, observed, expected }) => ({ label: group, values: [observed, expected] }));
}

async function whoStayedAway({ group }: Reading, _: unknown, months: readonly MonthConduct[]): Promise<Illustration> {
  const responders = byActor(await LikeAuctions.read(months, FULL_TERM, [RESPONDED]), group)
    .filter(({ expected }) => expected > 0)
    .sort((a, b) => b.expected - a.expected);
  return {
    picture: {
      title: `Who responded to ${group}'s auctions`,
      note: 'Of all those that ran their time.',
      headers: ['Responder', 'Responded to', 'Expected from like auctions'],
      rows: rowsOf(responders),
    },
    parties: responders
      .filter(({ observed, expected }) => expected >= LEAST_EXPECTED && observed < expected / 2)
      .flatMap(({ group: away, observed, expected }) =>
        countsOf(months)
          .firmsOf(away, 'response')
          .map((firm) => ({
            firm,
            did: `Stayed away: responded to ${formatCount(observed)} where ${formatCount(Math.round(expected))} were expected`,
            instances: Math.round(expected - observed),
          })),
      ),
  };
}

/** A friendly response or two hide nothing, where like auctions draw many. */
function unanswered(most: number, words: string): ChanceTest[] {
  const occurrences: ChanceTest['occurrences'] = async (month, { group }) =>
    (await month.sightings<UnansweredFacts>([FEW_RESPONSES], group))
      .filter(({ facts }) => facts.responders.length <= most)
      .map((sighting): Occurrence => {
        const { side, qty, responders } = sighting.facts;
        const what = `AIM order to ${side} ${qty} ran its time, and ${responders.length === 0 ? 'no other group' : `only ${listed(responders)}`} responded`;
        return { sighting, what, elapsedMs: null, parties: { [STARTED_IT]: sighting.firm } };
      });
  return likeTests(
    {
      name: `Its AIM auctions that ran their time and drew ${words}`,
      viewOf: 'responses',
      rule: RULE,
      occurrences,
      sentence: withTheUncompared(
        (reading) =>
          `${reading.group} drew ${words} in ${ofTheAuctions(reading, 'AIM auctions that ran their time')}, ${againstLikeOnes(reading)}.`,
      ),
    },
    FULL_TERM,
    Array.from({ length: most + 1 }, (_, groups) => drew(groups)),
    (like) => {
      const acts = like.tally(like.acts);
      return like.initiators.flatMap((group) => weighingOf({ group }, like.compare(acts, group)));
    },
    (_, ...given) => whoStayedAway(...given),
  );
}

/** Endings by an auction's own group are self-termination. Those that one group alone accounts for are tested as a pair. */
function weighEndings(like: LikeAuctions): Weighing[] {
  const endings = like.acts.filter((one) => one.group !== one.initiator);
  const acts = like.tally(endings);
  return like.initiators.flatMap((group) => {
    const doubt = (): string | null => {
      const [most] = byActor(like, group).sort((a, b) => b.observed - b.expected - (a.observed - a.expected));
      const { observed, strata } = like.compare(like.tally(endings.filter((one) => one.group !== most?.group)), group);
      return chanceOfOverlap(observed, strata) < SECOND_LOOK
        ? null
        : `${most?.group ?? ''} alone accounts for that, and is tested under its own name`;
    };
    return weighingOf({ group }, like.compare(acts, group), doubt);
  });
}

function endedEarly(enders: readonly Ender[], words: string): ChanceTest[] {
  return likeTests(
    {
      name: `Its AIM auctions that ${words} ended early`,
      viewOf: 'endings',
      rule: RULE,
      occurrences: async (month, { group }) =>
        (await month.sightings<EndingFacts>(endingKinds(enders, 'aim', ['others'])))
          .filter(({ facts }) => facts.initiatorGroup === group)
          .map((sighting) => ({
            ...endingOf(sighting),
            parties: { 'Ended the auction': sighting.firm, [STARTED_IT]: sighting.facts.initiator },
          })),
      sentence: withTheUncompared(
        (reading) =>
          `${reading.group} had ${ofTheAuctions(reading, 'AIM auctions')} ended early by ${words}, ${againstLikeOnes(reading)}.`,
      ),
    },
    { mechanism: 'aim', against: 'same size' },
    enders.map(endedWith),
    weighEndings,
    (like, { group }) => ({
      picture: {
        title: `Who ended ${group}'s auctions`,
        note: 'Those that ended most. A ring shows as several groups above what is expected of each.',
        headers: ['Group', 'Ended', 'Expected from like auctions'],
        rows: rowsOf(
          byActor(like, group)
            .filter(({ observed }) => observed > 0)
            .sort((a, b) => b.observed - a.observed),
        ),
      },
    }),
  );
}

const TESTS = [
  ...unanswered(0, 'no response'),
  ...unanswered(1, 'one response or none'),
  ...unanswered(FEW, 'three responses or fewer'),
  ...endedEarly(BY_ORDER, "other groups' orders"),
  ...endedEarly(ENDERS, 'other groups'),
];

/** Rule 4.1 and 6.74A.02: one initiator's auctions meet far less competition than like ones, whoever sees to it. */
export const uncontestedAuctions: Detector = {
  pattern: 'uncontested_auctions',
  version: '1',
  thresholds: CHANCE_THRESHOLDS,
  harm: IMPROVEMENT_LOST,
  watches: (day) => [new ResponseWatch(day)],
  read: byChance(TESTS),
  lacks: (counts) => {
    const responses = sumOf(counts.total(MEASURE.responses('own'), MEASURE.responses('others')), Number);
    const isSilent = responses === 0 && counts.total(MEASURE.auctions('aim'))[0] !== 0;
    return [
      ...withoutAuctions(counts, ['aim']),
      ...withoutFirms(counts),
      ...withoutOtherInitiators(counts),
      ...(isSilent ? ['no AIM auction has a response in the data, so it cannot be told who stayed away'] : []),
    ];
  },
};
