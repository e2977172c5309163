import type { Pattern } from '#base';
import type { AuctionStartedEvent, EngineEvent } from '#market';
import type { Cast } from '../actors/cast.js';
import { groupOf, type ListedSeries } from '../listings.js';

/** One line of the file that says what was planted. No detector reads it. */
export interface Planted {
  readonly pattern: Pattern;
  readonly group: string;
  readonly how: string;
  /** How many times it was asked for, and how many the market allowed. */
  readonly asked: number;
  readonly planted: number;
}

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
}

export type MakePloy = (cast: Cast, tally: Tally) => Ploy;

/** It aims to finish a little early, so that failed tries can be made up. */
const DONE_BY = 0.8;

/** Spreads a ploy over the month, and counts only what the engine shows to have worked. */
export class Scheme implements Tally {
  /** From 0 to 1 over the month. */
  progress = 0;
  private done = 0;
  private expected: { readonly isIt: (event: EngineEvent) => boolean; readonly until: number }[] = [];
  private readonly ploy: Ploy;

  constructor(
    private readonly pattern: Pattern,
    private readonly strength: number,
    private readonly cast: Cast,
    make: MakePloy,
  ) {
    this.ploy = make(cast, this);
    cast.simulation.onEvent((event) => {
      const at = this.expected.findIndex(({ isIt }) => isIt(event));
      if (at >= 0) this.done += this.expected.splice(at, 1).length;
      if (event.type === 'auction_started' && this.behind > 0) this.ploy.onAuction?.(event);
    });
  }

  get behind(): number {
    this.expected = this.expected.filter(({ until }) => until >= this.cast.simulation.now);
    return Math.ceil(this.strength * Math.min(this.progress / DONE_BY, 1)) - this.done - this.expected.length;
  }

  get left(): number {
    return this.strength - this.done - this.expected.length;
  }

  get planted(): Planted {
    const { firm, how } = this.ploy;
    return { pattern: this.pattern, group: groupOf(firm) ?? firm, how, asked: this.strength, planted: this.done };
  }

  expect(isIt: (event: EngineEvent) => boolean, withinMs: number = 6000): void {
    this.expected.push({ isIt, until: this.cast.simulation.now + withinMs * 1000 });
  }

  offer(series: ListedSeries): void {
    if (this.behind > 0) this.ploy.onChance?.(series);
  }
}
