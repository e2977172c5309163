import { Decimal } from 'decimal.js';
import { compareText, entryOf, formatCount, InputError } from '#base';
import { isSmallOrder, PILOT } from '#rules';
import { meaningOf } from './codes.js';
import { UNITS_IN_DOLLAR } from './print.js';
import type { Counted } from './standing.js';

/** Some prints, set against the quotes that they met. */
export interface PrintFigures {
  readonly prints: number;
  readonly contracts: number;
  /** Prints between the bid and the offer, at one of them, and beyond. */
  readonly inside: number;
  readonly at: number;
  readonly outside: number;
  /** Prints with no offer, no bid given, or a crossed quote. They are in no spread. */
  readonly unquoted: number;
  /** Dollars, weighted by contracts. The effective spread is twice the distance from the midpoint. */
  readonly effectiveSpread: string | null;
  readonly quotedSpread: string | null;
  /** The one as a percentage of the other: 100 is trading at the quote, and 0 at the midpoint. */
  readonly effectiveToQuoted: string | null;
}

export const BREAKDOWNS = ['byExchange', 'bySize', 'bySpread'] as const;
export type Breakdown = (typeof BREAKDOWNS)[number];

export interface ConditionFigures extends PrintFigures, Readonly<Record<Breakdown, Record<string, PrintFigures>>> {
  readonly meaning: string | null;
}

const SIZES = [`Under ${PILOT.largeOrder}`, `${PILOT.largeOrder} or more`];
/** By the widest spread in each, in cents. */
const SPREADS = [
  [1, '$0.01 or less'],
  [5, 'To $0.05'],
  [10, 'To $0.10'],
  [25, 'To $0.25'],
  [50, 'To $0.50'],
  [Infinity, 'Over $0.50'],
] as const;
const NO_QUOTE = 'No quote';
const IN_ORDER: readonly string[] = [...SIZES, ...SPREADS.map(([, name]) => name), NO_QUOTE];
/** A column read by mistake could have a new value in every row. */
const MOST_NAMES = 200;

class Sums {
  readonly counts = { prints: 0, contracts: 0, inside: 0, at: 0, outside: 0, unquoted: 0 };
  private quotedContracts = 0;
  private effective = 0n;
  private quoted = 0n;

  add({ price, size, bid, ask }: Counted, times: number): void {
    const { counts } = this;
    const contracts = size * times;
    counts.prints += times;
    counts.contracts += contracts;
    if (bid === null || ask === null || !isQuote(bid, ask)) {
      counts.unquoted += times;
      return;
    }
    counts[price < bid || price > ask ? 'outside' : price === bid || price === ask ? 'at' : 'inside'] += times;
    this.quotedContracts += contracts;
    this.effective += BigInt(Math.abs(2 * price - bid - ask)) * BigInt(contracts);
    this.quoted += BigInt(ask - bid) * BigInt(contracts);
  }

  figures(): PrintFigures {
    const { effective, quoted } = this;
    const units = BigInt(this.quotedContracts) * BigInt(UNITS_IN_DOLLAR);
    return {
      ...this.counts,
      effectiveSpread: quotient(effective, units, 4),
      quotedSpread: quotient(quoted, units, 4),
      effectiveToQuoted: quotient(effective * 100n, quoted, 2),
    };
  }
}

const Exact = Decimal.clone({ precision: 60, rounding: Decimal.ROUND_HALF_UP });

function quotient(dividend: bigint, divisor: bigint, places: number): string | null {
  return divisor === 0n ? null : new Exact(String(dividend)).div(String(divisor)).toFixed(places);
}

function isQuote(bid: number, ask: number): boolean {
  return ask > 0 && bid <= ask;
}

function spreadOf({ bid, ask }: Counted): string {
  if (bid === null || ask === null || !isQuote(bid, ask)) return NO_QUOTE;
  return SPREADS.find(([cents]) => (ask - bid) * 100 <= cents * UNITS_IN_DOLLAR)?.[1] ?? NO_QUOTE;
}

type ConditionSums = Record<Breakdown, Map<string, Sums>> & { readonly all: Sums };

const newSums = (): Sums => new Sums();
const newCondition = (): ConditionSums => ({
  all: new Sums(),
  byExchange: new Map(),
  bySize: new Map(),
  bySpread: new Map(),
});

/** The commonest condition comes first. */
export function figuresOf(prints: Iterable<readonly [print: Counted, times: number]>): {
  total: PrintFigures;
  conditions: Record<string, ConditionFigures>;
} {
  const [total, conditions] = [new Sums(), new Map<string, ConditionSums>()];
  for (const [print, times] of prints) {
    const { all, byExchange, bySize, bySpread } = entryOf(conditions, print.condition, newCondition);
    if (Math.max(conditions.size, byExchange.size) > MOST_NAMES)
      throw new InputError(
        `The files have over ${formatCount(MOST_NAMES)} conditions or exchanges; is that what their columns hold?`,
      );
    const size = SIZES[Number(!isSmallOrder(print.size))] ?? '';
    const parts = [
      entryOf(byExchange, print.exchange, newSums),
      entryOf(bySize, size, newSums),
      entryOf(bySpread, spreadOf(print), newSums),
    ];
    for (const sums of [total, all, ...parts]) sums.add(print, times);
  }
  const busiestFirst = ([a, one]: readonly [string, Sums], [b, other]: readonly [string, Sums]): number =>
    other.counts.prints - one.counts.prints || compareText(a, b);
  const listed = (parts: Map<string, Sums>): Record<string, PrintFigures> =>
    Object.fromEntries(
      [...parts]
        .sort((a, b) => IN_ORDER.indexOf(a[0]) - IN_ORDER.indexOf(b[0]) || busiestFirst(a, b))
        .map(([name, sums]) => [name, sums.figures()]),
    );
  const entries = [...conditions]
    .sort(([a, one], [b, other]) => busiestFirst([a, one.all], [b, other.all]))
    .map(([name, { all, byExchange, bySize, bySpread }]): [string, ConditionFigures] => [
      name,
      {
        meaning: meaningOf(name),
        ...all.figures(),
        byExchange: listed(byExchange),
        bySize: listed(bySize),
        bySpread: listed(bySpread),
      },
    ]);
  return { total: total.figures(), conditions: Object.fromEntries(entries) };
}
