import type { AuctionFacts } from '../watches/measures.js';
import type { ChanceTest } from './by-chance.js';

/**
 * A busy firm meets many auctions by chance, nearly all of them while the whole market is busy. So each test of chance
 * is also made on quiet markets alone, where its ordinary flow cannot hide what it does on purpose.
 */
export function withQuietView(
  test: Omit<ChanceTest, 'weigh'>,
  weigher: (isQuiet: boolean) => ChanceTest['weigh'],
  isQuiet: (facts: AuctionFacts) => boolean,
): ChanceTest[] {
  const viewOf = test.viewOf ?? test.name;
  const quiet: ChanceTest = {
    ...test,
    viewOf,
    isQuiet: true,
    name: `${test.name}, in quiet markets`,
    weigh: weigher(true),
    occurrences: async (...given) =>
      (await test.occurrences(...given)).filter(({ sighting }) => isQuiet(sighting.facts as AuctionFacts)),
    sentence: (...given) => `Counting quiet markets alone, ${test.sentence(...given)}`,
  };
  return [{ ...test, viewOf, weigh: weigher(false) }, quiet];
}
