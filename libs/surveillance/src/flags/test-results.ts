import { sumOf } from '#base';
import { sumByPlace } from '../method/count-table.js';
import type { Reading } from '../method/detector.js';
import type { Standing, TestResult } from './evidence.js';

const PEERS_NAMED = 5;

const toTenths = (value: number): number => Math.round(value * 10) / 10;
const toThreeDigits = (value: number | null): number | null => value && Number(value.toPrecision(3));

function standingOf({ group, observed, expected, outOf, pValue }: Reading): Standing {
  return { group, observed, expected: toTenths(expected), outOf, pValue: toThreeDigits(pValue) };
}

/** A reading beside those of every other group under the same test. */
export function testResult(reading: Reading, all: readonly Reading[]): TestResult {
  const { test, group, months, bar, flagged, slots } = reading;
  const peers = all.filter((other) => other.test === test && other.group !== group);
  return {
    name: test.name,
    rule: test.rule,
    months,
    ...standingOf(reading),
    bar: toThreeDigits(bar),
    flagged,
    slots: slots && { own: slots.toReversed(), peers: sumByPlace(peers.map((peer) => peer.slots ?? [])).reverse() },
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
