import { groupBy, sumOf } from '#base';
import { sumByPlace } from '../method/count-table.js';
import type { Reading } from '../method/detector.js';
import type { Picture, Standing, TestResult } from './evidence.js';

const PEERS_NAMED = 5;

const toTenths = (value: number): number => Math.round(value * 10) / 10;
const toThreeDigits = (value: number | null): number | null => value && Number(value.toPrecision(3));

function standingOf({ group, observed, expected, outOf, pValue }: Reading): Standing {
  return { group, observed, expected: toTenths(expected), outOf, pValue: toThreeDigits(pValue) };
}

function leastLikely(readings: readonly Reading[]): Reading[] {
  return readings.toSorted((a, b) => (a.pValue ?? 1) - (b.pValue ?? 1)).slice(0, 1);
}

/**
 * One group's readings that are worth showing. Of a test's views, that is the first that it failed, once for each
 * initiator, or else the one that it came nearest to failing.
 */
export function tellingReadings(readings: readonly Reading[]): Reading[] {
  return [...groupBy(readings, ({ test }) => test.viewOf ?? test.name).values()].flatMap((views) => {
    const failed = views.filter(({ whyNot }) => whyNot === null);
    const firsts = [...groupBy(failed, ({ initiator }) => initiator).values()].flatMap((its) => its.slice(0, 1));
    return firsts.length > 0 ? firsts : leastLikely(views);
  });
}

/** A reading beside those of every other group under the same test and, in a test of pairs, in the same initiator's auctions. */
export function testResult(reading: Reading, all: readonly Reading[], picture?: Picture): TestResult {
  const { test, group, initiator, months, bar, whyNot, slots } = reading;
  const isAlike = (other: Reading): boolean =>
    initiator === group ? other.initiator === other.group : other.initiator === initiator;
  const peers = all.filter((other) => other.test === test && other.group !== group && isAlike(other));
  return {
    name: test.name,
    rule: test.rule,
    control: test.control,
    months,
    ...standingOf(reading),
    initiator,
    bar: toThreeDigits(bar),
    flagged: whyNot === null,
    whyNot: whyNot ?? undefined,
    slots: slots && { own: slots.toReversed(), peers: sumByPlace(peers.map((peer) => peer.slots ?? [])).reverse() },
    picture: picture && {
      ...picture,
      rows: picture.rows.map(({ label, values }) => ({ label, values: values.map(toTenths) })),
    },
    peers: {
      groups: peers.length,
      observed: sumOf(peers, ({ observed }) => observed),
      expected: toTenths(sumOf(peers, ({ expected }) => expected)),
      outOf: sumOf(peers, ({ outOf }) => outOf),
      busiest: peers
        .toSorted((a, b) => b.observed - a.observed || b.outOf - a.outOf)
        .slice(0, PEERS_NAMED)
        .map(standingOf),
    },
  };
}
