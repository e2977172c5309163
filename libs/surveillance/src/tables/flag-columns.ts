import { amountsOf } from '../flags/evidence.js';
import type { Flag } from '../flags/flag.js';

/** A list of flags as CSV. */
export const FLAG_COLUMNS: Readonly<Record<string, (flag: Flag) => unknown>> = {
  ...Object.fromEntries(
    (['id', 'month', 'pattern', 'group', 'rule', 'priority', 'status', 'supported', 'owner'] as const).map((name) => [
      name,
      (flag: Flag): unknown => flag[name],
    ]),
  ),
  ...Object.fromEntries(
    (['score', 'instanceCount', 'observed', 'expected', 'pValue'] as const).map((name) => [
      name,
      (flag: Flag): unknown => flag.evidence[name],
    ]),
  ),
  harm: ({ evidence }) => amountsOf(evidence).harm,
  harmMeasure: ({ evidence }) => evidence.harm.measure,
  classes: ({ evidence }) => evidence.classes.join(' '),
  synthetic: ({ evidence }) => evidence.synthetic,
  sentence: ({ evidence }) => evidence.sentence,
  harmLow: ({ evidence }) => evidence.harm.low,
  harmHigh: ({ evidence }) => evidence.harm.high,
  premium: ({ evidence }) => amountsOf(evidence).premium,
  case: (flag) => flag.case,
  suppressedUntil: ({ suppressed }) => suppressed?.until,
};
