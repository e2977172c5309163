import { formatCount, groupBy, sumOf } from '#base';
import { type AuctionFacts, QUIET } from '../watches/measures.js';
import { type ChanceTest, SECOND_LOOK, STRICT_LOOK, type Weighing } from './by-chance.js';
import { chanceOfAtLeast, chanceOfOverlap } from './chances.js';
import type { Illustration, Reading, Subject } from './detector.js';
import { auctionKey } from './harm.js';
import { type Comparison, LikeAuctions, type Likeness } from './like-auctions.js';
import type { MonthConduct } from './month-conduct.js';
import type { Thresholds } from './thresholds.js';
import { withQuietView } from './views.js';

/* One initiator's auctions against like auctions of others. Decoys before an auction cannot steer it. */

const CONTROLS: Record<Likeness['against'], string> = {
  'same size': "Other initiators' auctions of the same mechanism, class, size and state of the market.",
  'any size': "Other initiators' auctions of the same mechanism, class and state of the market.",
  'any auction': "The moments when other initiators' auctions began, in the same class and state of the market.",
};
const INITIATORS_PICTURED = 8;
const LEAST_QUIET_SHARE = 0.05;

type Terms = Omit<ChanceTest, 'weigh'>;

export function weighingOf(subject: Subject, comparison: Comparison, doubt?: Weighing['doubt']): Weighing[] {
  const { strata, observed, expected, outOf } = comparison;
  const most = sumOf(strata, ({ tested, acted }) => Math.min(tested, acted));
  if (most === 0) return [];
  return [
    {
      ...{ ...subject, observed, expected, outOf, most, pValue: chanceOfOverlap(observed, strata), slots: null },
      doubt: (thresholds) => doubt?.(thresholds) ?? doubtOfNews(comparison, thresholds),
    },
  ];
}

/** The state of the market is a rough sign of news, and in a large month what it misses is beyond chance. */
function doubtOfNews(
  { observed, expected, strata, quietShare }: Comparison,
  { leastRatio }: Thresholds,
): string | null {
  if (quietShare !== null)
    return quietShare < LEAST_QUIET_SHARE
      ? 'so few of those auctions came in quiet markets that these may be news which drew few orders'
      : null;
  if (observed >= 2 * leastRatio * expected) return null;
  const quiet = strata.filter(({ isQuiet }) => isQuiet);
  return chanceOfOverlap(
    sumOf(quiet, ({ hits }) => hits),
    quiet,
  ) < SECOND_LOOK
    ? null
    : 'only in busy markets, where firms act on the same news, and there a flag needs twice leastRatio';
}

/** A test against like auctions, and the same in quiet markets alone. */
export function likeTests(
  test: Terms,
  likeness: Likeness,
  acts: readonly string[],
  weigh: (like: LikeAuctions) => Weighing[],
  illustrate: (
    like: LikeAuctions,
    ...given: Parameters<NonNullable<Terms['illustrate']>>
  ) => Illustration | Promise<Illustration>,
): ChanceTest[] {
  const read = (months: readonly MonthConduct[], quiet: boolean): Promise<LikeAuctions> =>
    LikeAuctions.read(months, { ...likeness, quiet }, acts);
  return withQuietView(
    { ...test, control: CONTROLS[likeness.against] },
    (quiet) => async (months) => weigh(await read(months, quiet)),
    ({ state }: AuctionFacts) => state === QUIET,
  ).map((view) => ({
    ...view,
    illustrate: async (reading, found, months) =>
      (test.illustrate ?? illustrate.bind(null, await read(months, view.isQuiet ?? false)))(reading, found, months),
  }));
}

/** Each group's `acts` in its own auctions, in each other initiator's, or in both. */
export function pairTests(
  test: Terms,
  likeness: Likeness,
  acts: readonly string[],
  whose: 'own' | 'others' | 'any',
): ChanceTest[] {
  const occurrences: Terms['occurrences'] = async (month, subject, thresholds) =>
    (await test.occurrences(month, subject, thresholds))
      .map((one) => ({ one, facts: one.sighting.facts as AuctionFacts }))
      .filter(({ facts }) => facts.initiatorGroup === subject.initiator)
      .map(({ one, facts }) => ({ ...one, parties: { ...one.parties, [STARTED_IT]: facts.initiator } }));
  const weigh = (like: LikeAuctions): Weighing[] => {
    const tallies = [...groupBy(like.acts, ({ group }) => group)].map(([group, its]) => ({
      group,
      acts: like.tally(its),
    }));
    return like.initiators.flatMap((initiator) => {
      const others = (group: string): Comparison[] =>
        tallies.flatMap((one) => (one.group === group ? [] : like.compare(one.acts, initiator, one.group)));
      return tallies
        .filter(({ group }) => whose === 'any' || (group === initiator) === (whose === 'own'))
        .flatMap(({ group, acts: its }) => {
          const one = like.compare(its, initiator, group);
          return weighingOf({ group, initiator }, one, ({ leastRatio }) => doubtOf(one, others(group), leastRatio));
        });
    });
  };
  return likeTests(
    { ...test, occurrences, sentence: withTheUncompared(test.sentence) },
    likeness,
    acts,
    weigh,
    byInitiator,
  );
}

/** Says why a flag has more instances than its test has counted. */
export function withTheUncompared(sentence: Terms['sentence']): Terms['sentence'] {
  return (reading, found) => {
    const auctions = new Set(found.map(auctionKey));
    const more = auctions.size - reading.observed;
    return `${sentence(reading, found)}${more > 0 ? ` In ${formatCount(more)} more, there was no like auction to compare with.` : ''}`;
  };
}

export const STARTED_IT = 'Started the auction';

/** An initiator that follows the news, or waits for wide markets, meets everyone's acts more often, and not one group's. */
function doubtOf({ observed, expected }: Comparison, others: readonly Comparison[], leastRatio: number): string | null {
  const [seen, due] = [sumOf(others, (one) => one.observed), sumOf(others, (one) => one.expected)];
  // Half an act on each side keeps a rate of nothing from deciding.
  const share = (expected + 0.5) / (expected + due + 1);
  const areRaised = seen > due + 2 * Math.sqrt(due + 1);
  const standsOut =
    observed * (due + 0.5) >= leastRatio * seen * (expected + 0.5) &&
    chanceOfAtLeast(observed, observed + seen, share) < STRICT_LOOK;
  return areRaised && !standsOut
    ? `other groups did the same in those auctions ${formatCount(seen)} times where ${due.toFixed(1)} were expected, so it does not stand out from them`
    : null;
}

function byInitiator(like: LikeAuctions, { group, initiator: named }: Reading): Illustration {
  const acts = like.tally(like.acts.filter((one) => one.group === group));
  const rows = like.initiators
    .map((initiator) => ({ initiator, ...like.compare(acts, initiator, group) }))
    .filter(({ outOf }) => outOf > 0)
    .sort((a, b) => Number(b.initiator === named) - Number(a.initiator === named) || b.outOf - a.outOf)
    .slice(0, INITIATORS_PICTURED);
  return {
    picture: {
      title: `${group}, by whose auction it was`,
      note: 'The initiator in question, and then those with most auctions.',
      headers: ['Initiator', 'Times', 'Expected from like auctions'],
      rows: rows.map(({ initiator, observed, expected }) => ({ label: initiator, values: [observed, expected] })),
    },
  };
}

/** "42 of G14's 388 AIM auctions", counting those that had like ones. */
export function ofTheAuctions({ group, initiator = group, observed, outOf }: Reading, auctions: string): string {
  return `${formatCount(observed)} of ${initiator === group ? 'its' : `${initiator}'s`} ${formatCount(outOf)} ${auctions}`;
}

export function againstLikeOnes({ expected }: Reading): string {
  return `where like auctions of other initiators would give ${expected < 10 ? expected.toFixed(1) : formatCount(Math.round(expected))}`;
}
