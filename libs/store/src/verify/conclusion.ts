import type { Verification } from './verify.js';

/** What a verification that did not pass has shown, and what to do about it. */
export interface Conclusion {
  readonly kind: 'damaged' | 'head_mistyped' | 'head_not_held';
  readonly finding: string;
  readonly advice: string;
}

const ADVICE: Record<Conclusion['kind'], string> = {
  damaged: 'Restore a backup into an empty database, and keep this one as it is.',
  head_mistyped: 'Copy the head again from where it was kept, and verify once more.',
  head_not_held:
    'Check that the head was copied rightly, and that it is of this record and not of another. If it was truly kept from ' +
    'this record, the ledger has since been rewritten or cut short: keep the database as it is, and find out who changed it.',
};

/** `null` if it passed. */
export function conclusionOf(damage: Verification['damage'], since?: Verification['since']): Conclusion | null {
  const [first] = damage;
  if (!first) return null;
  const kind = first.head && damage.length === 1 ? (`head_${first.head}` as const) : 'damaged';
  return { kind, finding: findingOf(kind, since), advice: ADVICE[kind] };
}

function findingOf(kind: Conclusion['kind'], since: Verification['since']): string {
  if (kind === 'damaged') return 'The record is damaged.';
  const [mistyped, notHeld] = [
    'The head that was given was mistyped',
    'The ledger does not hold the head that was given',
  ];
  if (since && !since.isHeld) return `${kind === 'head_mistyped' ? mistyped : notHeld}, so no row was checked.`;
  const agrees = `${since ? `row after entry ${since.position}` : 'stored row'} agrees with the ledger.`;
  return kind === 'head_mistyped' ? `${mistyped}. Every ${agrees}` : `${notHeld}, though every ${agrees}`;
}
