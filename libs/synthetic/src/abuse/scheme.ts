import type { Pattern } from '#base';
import type { AuctionStartedEvent, EngineEvent } from '#market';
import type { Cast } from '../actors/cast.js';
import { subjectOf, type ListedSeries } from '../listings.js';
import type { Casting } from './casting.js';

interface Accusation {
  readonly pattern: Pattern;
  readonly group: string;
}

/** A flag that the month should raise. */
export interface Plant extends Accusation {
  readonly how: string;
  /** How many times it was asked for, and how many the market allowed. */
  readonly asked: number;
  readonly planted: number;
  readonly optional?: undefined;
}

/** Another fair way to read what was planted. Its flag is neither needed nor false. */
export interface SecondReading extends Accusation {
  readonly optional: true;
}

/** One line of the file that says what was planted. No detector reads it. */
export type Planted = Plant | SecondReading;

/** One way of carrying out a pattern. */
export interface Ploy {
  readonly firm: string;
  readonly how: string;
  /** A quiet moment in a series, in which it may start something. */
  onChance?(series: ListedSeries): void;
  /** An auction has started, which it may game. */
  onAuction?(auction: AuctionStartedEvent): void;
}

/** What a ploy uses to keep count. */
export interface Tally {
  /** How many more it should do by now. */
  readonly behind: number;
  /** And by the end of the month. */
  readonly left: number;
  /** Counts one if an event that `isIt` comes in time. */
  expect(isIt: (event: EngineEvent) => boolean, withinMs?: number): void;
  alsoReadsAs(pattern: Pattern, firm: string): void;
}

export type MakePloy = (cast: Cast, tally: Tally, casting: Casting) => Ploy;

/** It aims to finish a little early, so that failed tries can be made up. */
const DONE_BY = 0.8;

/** Spreads a ploy over the month, and counts only what the engine shows to have worked. */
export class Scheme implements Tally {
  private due = 0;
  private nextDueAt: number;
  private done = 0;
  private expected: { readonly isIt: (event: EngineEvent) => boolean; readonly until: number }[] = [];
  private readonly readings = new Map<string, SecondReading>();
  private readonly ploy: Ploy;

  constructor(
    readonly pattern: Pattern,
    private readonly strength: number,
    private readonly cast: Cast,
    make: (tally: Tally) => Ploy,
  ) {
    this.ploy = make(this);
    this.nextDueAt = this.drawNextDue();
    cast.simulation.onEvent((event) => {
      const at = this.expected.findIndex(({ isIt }) => isIt(event));
      if (at >= 0) this.done += this.expected.splice(at, 1).length;
      if (event.type === 'auction_started' && this.behind > 0) this.ploy.onAuction?.(event);
    });
  }

  get behind(): number {
    return this.due - this.done - this.expected.length;
  }

  get left(): number {
    return this.strength - this.done - this.expected.length;
  }

  /** For a quiet moment. */
  get isWaiting(): boolean {
    return this.ploy.onChance !== undefined && this.behind > 0;
  }

  get plant(): Plant {
    const { firm, how } = this.ploy;
    return { pattern: this.pattern, group: subjectOf(firm), how, asked: this.strength, planted: this.done };
  }

  get secondReadings(): SecondReading[] {
    return this.done > 0 ? [...this.readings.values()] : [];
  }

  /** `progress` goes from 0 to 1 over the month. */
  advanceTo(progress: number): void {
    if (this.expected.length > 0)
      this.expected = this.expected.filter(({ until }) => until >= this.cast.simulation.now);
    while (this.due < this.strength && progress >= this.nextDueAt) {
      this.due += 1;
      this.nextDueAt = this.drawNextDue();
    }
  }

  expect(isIt: (event: EngineEvent) => boolean, withinMs: number = 6000): void {
    this.expected.push({ isIt, until: this.cast.simulation.now + withinMs * 1000 });
  }

  alsoReadsAs(pattern: Pattern, firm: string): void {
    const group = subjectOf(firm);
    this.readings.set(`${pattern} ${group}`, { pattern, group, optional: true });
  }

  offer(series: ListedSeries): void {
    this.ploy.onChance?.(series);
  }

  /** At random within its share of the month, or ploys of one strength would act in step and seem to collude. */
  private drawNextDue(): number {
    return ((this.due + this.cast.simulation.dice.fraction()) / this.strength) * DONE_BY;
  }
}
