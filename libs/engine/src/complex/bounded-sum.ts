import { sumOf } from '#base';

/** An unknown whole number from `least` to `most`, which counts `weight` times. */
export interface Term {
  readonly weight: number;
  readonly least: number;
  readonly most: number;
  /** Where it would best be. */
  readonly ideal: number;
}

export function greatestCommonDivisor(numbers: readonly number[]): number {
  const of = (a: number, b: number): number => (b === 0 ? a : of(b, a % b));
  return numbers.reduce((a, b) => of(a, Math.abs(b)), 0);
}

/**
 * Finds values for the terms whose weighted sum is `total`, or `null` if there are none. The work
 * does not grow with the ranges: with n terms and largest weight w, if there is any whole solution
 * there is one within n × w of every fractional solution (the proximity theorem of Cook, Gerards,
 * Schrijver and Tardos), so only that many values are tried for each term.
 */
export function solveBoundedSum(terms: readonly Term[], total: number): number[] | null {
  if (terms.some(({ least, most }) => least > most)) return null;
  // Narrow terms first, so that divisibility among the wide ones rules out what it can early.
  const inOrder = terms.toSorted((a, b) => a.most - a.least - (b.most - b.least));
  const values = solve(inOrder, total);
  return values && terms.map((term) => values[inOrder.indexOf(term)] ?? NaN);
}

function solve(terms: readonly Term[], total: number): number[] | null {
  const [term, ...rest] = terms;
  if (!term) return total === 0 ? [] : null;
  if (total % greatestCommonDivisor(terms.map(({ weight }) => weight)) !== 0) return null;

  const [least, most] = rangeLeaving(term, rest, total);
  // What the ideal values miss the total by is spread evenly over the terms.
  const miss = total - sumOf(terms, ({ weight, ideal }) => weight * ideal);
  const aim = term.ideal + (Math.sign(term.weight) * miss) / sumOf(terms, ({ weight }) => Math.abs(weight));
  const centre = Math.min(Math.max(Math.round(aim), least), most);
  const reach = Math.min(terms.length * Math.max(...terms.map(({ weight }) => Math.abs(weight))), most - least);
  for (let step = 0; step <= 2 * reach; step++) {
    const value = centre + (step % 2 === 0 ? -step / 2 : (step + 1) / 2);
    const others = value >= least && value <= most ? solve(rest, total - term.weight * value) : null;
    if (others) return [value, ...others];
  }
  return null;
}

/** The whole values of `term` that leave the rest a sum within their reach. */
function rangeLeaving(term: Term, rest: readonly Term[], total: number): [number, number] {
  const lowest = sumOf(rest, ({ weight, least, most }) => weight * (weight > 0 ? least : most));
  const highest = sumOf(rest, ({ weight, least, most }) => weight * (weight > 0 ? most : least));
  const ends = [(total - lowest) / term.weight, (total - highest) / term.weight];
  return [Math.max(term.least, Math.ceil(Math.min(...ends))), Math.min(term.most, Math.floor(Math.max(...ends)))];
}
