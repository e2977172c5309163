/** Changes whenever the same messages would give other events, or a saved state would be misread. Every revision records it. */
export const ENGINE_VERSION = '2';

/**
 * What each version changed, by its label in docs/rules.md. The earlier readings are kept, because a
 * live day's executions are final: it must go on, be sealed and be verified as it was begun.
 */
const CORRECTIONS = {
  'A2 a response past the stop stands': {
    since: 2,
    text: 'a response above the stop stands, and counts for A3, A5, A10 and S4',
  },
  'B5 an order counts once': { since: 2, text: 'an order and the responses that represent it count once (B5)' },
  'S5 only original customers lead': {
    since: 2,
    text: 'in SAL, only the customers among the Original Quoters lead (S5)',
  },
  'H4 the uncommitted part is released': {
    since: 2,
    text: "in HAL's allocation period, a same-side order releases the uncommitted part (H4)",
  },
  'C1 a class has several roots': { since: 2, text: "a strategy's legs may have any of their class's roots (C1)" },
} as const;

export function isKnownVersion(version: string): boolean {
  return /^[1-9]\d*$/.test(version) && Number(version) <= Number(ENGINE_VERSION);
}

export function follows({ version }: { readonly version: number }, correction: keyof typeof CORRECTIONS): boolean {
  return version >= CORRECTIONS[correction].since;
}

/** What version `to` reads otherwise than version `from`. */
export function correctionsBetween(from: string, to: string): string[] {
  return Object.values(CORRECTIONS)
    .filter(({ since }) => since > Number(from) && since <= Number(to))
    .map(({ text }) => text);
}
