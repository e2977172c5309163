import { compareText, counted, groupBy, listed, sumOf } from '#base';
import { monthName, sourcesOf } from '#market';
import { bucketOf, BUCKETS } from '#rules';
import { DETECTORS } from '../detectors/index.js';
import type { Detector, Occurrence, Reading } from '../method/detector.js';
import type { MonthConduct, Period } from '../method/month-conduct.js';
import type { Thresholds } from '../method/thresholds.js';
import type { Evidence, Finding } from './evidence.js';
import { costed, keyOf, partiesTo } from './instances.js';
import { priorityOf } from './priority.js';
import { tellingReadings, testResult } from './test-results.js';

/** Runs every detector over a month. It stores nothing. */
export async function findingsOf(period: Period, thresholds: Thresholds): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const detector of DETECTORS) {
    const readings = await detector.read(period, thresholds);
    for (const [group, failed] of groupBy(
      readings.filter(({ whyNot }) => whyNot === null),
      (reading) => reading.group,
    )) {
      findings.push({
        pattern: detector.pattern,
        group,
        ...(await gather({ detector, period, thresholds, readings }, tellingReadings(failed))),
      });
    }
  }
  return findings;
}

/** What the detectors could not see, with those that lack the same thing named together. */
export function noticesOf({ current }: Period): string[] {
  const lacks = DETECTORS.flatMap((detector) => detector.lacks(current.counts).map((what) => ({ detector, what })));
  const notices = [...groupBy(lacks, ({ what }) => what)].map(
    ([what, its]) => `${listed(its.map(({ detector }) => detector.pattern))}: ${what}.`,
  );
  const { withoutOrders } = current.scope;
  const blind = `Every pattern: the record of ${counted(withoutOrders, 'class-day')} has auctions and no orders, so no conduct there could be tested.`;
  return withoutOrders > 0 ? [blind, ...notices] : notices;
}

interface Run {
  readonly detector: Detector;
  readonly period: Period;
  readonly thresholds: Thresholds;
  /** Every group's. */
  readonly readings: readonly Reading[];
}

async function gather(run: Run, failed: readonly Reading[]): Promise<Pick<Finding, 'evidence' | 'instances'>> {
  const { detector, period, thresholds, readings } = run;
  const conductOf = (months: readonly string[]): MonthConduct[] =>
    [...period.earlier, period.current].filter(({ month }) => months.includes(month));
  const weighed = await Promise.all(
    failed.map(async (reading) => {
      const { test } = reading;
      const conduct = conductOf(reading.months);
      const occurrences = (
        await Promise.all(conduct.map((month) => test.occurrences(month, reading, thresholds)))
      ).flat();
      const illustration = await test.illustrate?.(reading, occurrences, conduct);
      return { reading, isMinor: Number(test.minor ?? false), occurrences, illustration };
    }),
  );
  const isByChance = ({ reading }: (typeof weighed)[number]): number => Number(reading.pValue !== null);
  weighed.sort(
    (a, b) => a.isMinor - b.isMinor || isByChance(a) - isByChance(b) || b.occurrences.length - a.occurrences.length,
  );
  const byKey = new Map<string, Occurrence>();
  const sentences: string[] = [];
  for (const { reading, occurrences } of weighed) {
    const { test, months } = reading;
    const known = byKey.size;
    for (const occurrence of occurrences) {
      const key = keyOf(occurrence);
      byKey.set(key, { ...occurrence, parties: { ...byKey.get(key)?.parties, ...occurrence.parties } });
    }
    // Two tests may tell of the same instances, and once is enough.
    if (byKey.size === known) continue;
    sentences.push(
      `${months.length > 1 ? `Over ${listed(months.map(monthName))}, ` : ''}${test.sentence(reading, occurrences)}`,
    );
  }

  const occurrences = [...byKey.values()].sort((a, b) => a.sighting.ts - b.sighting.ts);
  const tests = weighed.map(({ reading, illustration }) => testResult(reading, readings, illustration?.picture));
  const distinct = (names: readonly string[]): string[] => [...new Set(names)].sort(compareText);
  const months = distinct(tests.flatMap((test) => test.months));
  const source = sourcesOf(conductOf(months).flatMap(({ scope }) => scope.sources));
  const { instances, harm, premium } = await costed(occurrences, detector.harm, conductOf(months), period.time);
  const parties = [...partiesTo(occurrences), ...weighed.flatMap(({ illustration }) => illustration?.parties ?? [])];
  if (sentences.length > 1) sentences.push(`That is ${counted(instances.length, 'instance')} in all.`);
  const unmeasured = harm.measure === 'not measured' ? 0 : instances.filter((one) => one.unmeasured).length;
  if (unmeasured > 0)
    sentences.push(`The harm leaves out ${counted(unmeasured, 'instance')} whose loss the data does not give.`);
  const evidence: Evidence = {
    sentence: sentences.join(' '),
    rule: [...new Set(tests.flatMap(({ rule }) => rule.split(', ')))].join(', '),
    ...priorityOf(failed, instances.length, harm, premium),
    observed: tests[0]?.observed ?? 0,
    expected: tests[0]?.expected ?? 0,
    pValue: tests[0]?.pValue ?? null,
    tests,
    instanceCount: instances.length,
    timing: timingOf(occurrences.flatMap(({ elapsedMs }) => elapsedMs ?? [])),
    harm,
    premium,
    parties,
    shown: [
      ...groupBy(
        occurrences.flatMap(({ shown }) => shown ?? []),
        String,
      ),
    ]
      .map(([group, { length }]) => ({ group, instances: length }))
      .sort((a, b) => b.instances - a.instances || compareText(a.group, b.group)),
    months,
    classes: distinct(instances.map((instance) => instance.class)),
    firms: distinct(parties.map(({ firm }) => firm)),
    synthetic: period.current.scope.synthetic,
    ...(source !== 'simulation' && { source }),
    detector: {
      version: detector.version,
      settings: Object.fromEntries(detector.thresholds.map((name) => [name, thresholds[name]])),
    },
  };
  return { evidence, instances };
}

function timingOf(elapsed: readonly number[]): Evidence['timing'] {
  return (elapsed.length > 0 ? BUCKETS : []).map(({ bucket, afterMs, withinMs }) => ({
    afterMs,
    withinMs,
    count: sumOf(elapsed, (ms) => Number(bucketOf(ms) === bucket)),
  }));
}
