import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { invariant, sumOf } from '#base';

export type Weighted<T> = readonly (readonly [item: T, weight: number])[];

/** Every random choice in a synthetic month, from one seed. */
export class Dice {
  private readonly generator: RandomGenerator;

  constructor(seed: number) {
    const generator = xoroshiro128plus(seed);
    // Small seeds give like first draws; a jump takes them far apart.
    generator.jump();
    this.generator = generator;
  }

  /** From 0 up to 1. */
  fraction(): number {
    return uniformFloat64(this.generator);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** A whole number, both ends included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  /** Near enough to a standard normal, with no far tail. */
  bell(): number {
    return (this.fraction() + this.fraction() + this.fraction() - 1.5) * 2;
  }

  pick<T>(items: readonly T[]): T {
    const item = items[this.between(0, items.length - 1)];
    invariant(item !== undefined, 'there is something to pick');
    return item;
  }

  weighted<T>(choices: Weighted<T>): T {
    let left = this.fraction() * sumOf(choices, ([, weight]) => weight);
    const choice = choices.find(([, weight]) => (left -= weight) < 0) ?? this.pick(choices);
    return choice[0];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.fraction() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

/** A few large and many small: weights that fall with rank. */
export function byRank<T>(items: readonly T[]): Weighted<T> {
  return items.map((item, index) => [item, 1 / (index + 1)]);
}
