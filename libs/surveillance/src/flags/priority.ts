import type { Reading } from '../method/detector.js';
import type { Evidence } from './evidence.js';

/** Points for how sure it is, how often it happened and what it cost. Each is full at the value beside it. */
const CERTAINTY = { points: 40, powersOfTenPastTheBar: 8 };
const EXTENT = { points: 35, instances: 100 };
const HARM = { points: 25, dollars: 10_000, premium: 1_000_000 };
const LEAST_SCORE = { high: 70, medium: 45 };
const MOST_FOR_MINOR = 30;

/** It only orders the queue: it raises and hides no flag. */
export function priorityOf(
  failed: readonly Reading[],
  instances: number,
  { dollars }: Evidence['harm'],
  premium: string = '0',
): Pick<Evidence, 'priority' | 'score'> {
  const onLogScale = (value: number, full: number): number =>
    Math.min(Math.log(Math.max(value, 1)) / Math.log(full), 1);
  const pastTheBar = ({ pValue, bar }: Reading): number =>
    pValue === null || bar === null ? 1 : onLogScale(bar / pValue, 10 ** CERTAINTY.powersOfTenPastTheBar);
  const past = Math.max(...failed.map(pastTheBar));
  const points =
    (CERTAINTY.points * (1 + past)) / 2 +
    EXTENT.points * onLogScale(instances, EXTENT.instances) +
    HARM.points * Math.max(onLogScale(Number(dollars), HARM.dollars), onLogScale(Number(premium), HARM.premium));
  const score = Math.round(Math.min(points, failed.every(({ test }) => test.minor) ? MOST_FOR_MINOR : Infinity));
  return { priority: score >= LEAST_SCORE.high ? 'high' : score >= LEAST_SCORE.medium ? 'medium' : 'low', score };
}
