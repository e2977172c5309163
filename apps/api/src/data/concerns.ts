import { counted, listed, sumOf } from '#base';
import { conclusionOf, type Conclusion } from '#store';
import type { JobResult } from './job-runner.js';

/** What a job found that somebody must look at, though it ran to its end. */
export interface Concern {
  readonly kind: Conclusion['kind'] | 'failed_days' | 'bad_files' | 'quarantined' | 'warnings';
  readonly finding: string;
  readonly advice?: string;
}

const MOST_NAMED = 5;

/** The gravest. It is worked out from the result, so the jobs of earlier releases have one too. */
export function concernOf(result: JobResult | null): Concern | null {
  if (!result) return null;
  const { verify, failedDays = [], check, prints } = result;
  if (verify) return conclusionOf(verify.damage, verify.since);
  if (failedDays.length > 0) {
    const names = listed(
      failedDays.map((one) => `${one.class} on ${one.day}`),
      MOST_NAMED,
    );
    return {
      kind: 'failed_days',
      finding: `The change was made, but ${counted(failedDays.length, 'class-day')} then failed: ${names}.`,
    };
  }
  const bad = check?.files.filter(({ ok }) => !ok) ?? [];
  if (bad.length > 0)
    return { kind: 'bad_files', finding: `${counted(bad.length, 'file')} cannot be imported unchanged.` };
  const stored = result.import?.files.filter(({ known }) => !known) ?? [];
  const lines = sumOf(stored, ({ quarantined }) => quarantined);
  if (lines > 0)
    return { kind: 'quarantined', finding: `${counted(lines, 'bad line was', 'bad lines were')} set aside.` };
  const warnings = sumOf(
    [...stored, ...(check?.files ?? []), ...(prints ? [prints] : [])],
    (one) => one.warnings.length,
  );
  return warnings > 0 ? { kind: 'warnings', finding: `The files gave ${counted(warnings, 'warning')}.` } : null;
}
