import { MICROS_PER_SECOND, sumOf, weekdaysOf, type Day, type ExchangeTime, type Month } from '#market';
import { Accidents } from './actors/accidents.js';
import { Brokers } from './actors/brokers.js';
import { Initiators } from './actors/initiators.js';
import { Quoters } from './actors/quoters.js';
import { Responders } from './actors/responders.js';
import { Spreaders } from './actors/spreaders.js';
import { Dice, type Weighted } from './dice.js';
import { BROKERS, groupOf, listClasses, MARKET_MAKERS, type ListedClass } from './listings.js';
import { Simulation, type Draft } from './simulation.js';

export interface MonthRecipe {
  readonly month: Month;
  readonly seed: number;
  /** Exactly this many lines. */
  readonly messages: number;
}

/** A very short month uses fewer days, rather than days too thin to hold a market. */
const LEAST_MESSAGES_IN_DAY = 200;
const SESSION = 6.5 * 3600 * MICROS_PER_SECOND;
/** About how many messages follow from one thing happening. */
const MESSAGES_IN_EPISODE = 4;
/** However short the month, it tries for this many AIM auctions, so that every item has data. */
const LEAST_AUCTIONS = 160;

/** The lines of a synthetic month, in time order. The same recipe always gives the same lines. */
export function syntheticMonth(recipe: MonthRecipe, time: ExchangeTime): Generator<string> {
  return new SyntheticMonth(recipe, time).lines();
}

class SyntheticMonth {
  private readonly dice: Dice;
  private readonly simulation: Simulation;
  private readonly days: readonly Day[];
  private readonly classes: Weighted<ListedClass>;
  private readonly quoters: Quoters;
  private readonly brokers: Brokers;
  private readonly spreaders: Spreaders;
  private readonly initiators: Initiators;

  constructor(
    private readonly recipe: MonthRecipe,
    private readonly time: ExchangeTime,
  ) {
    const { month, seed, messages } = recipe;
    this.dice = new Dice(seed);
    this.simulation = new Simulation(this.dice, time);
    this.days = weekdaysOf(month).slice(0, Math.ceil(messages / LEAST_MESSAGES_IN_DAY));
    this.classes = listClasses(this.dice, month, messages, this.days.length);
    const bySymbol = new Map(this.classes.flatMap(([{ series }]) => series.map((one) => [one.symbol, one] as const)));
    this.quoters = new Quoters(this.simulation);
    this.brokers = new Brokers(this.simulation, bySymbol);
    this.spreaders = new Spreaders(this.simulation, this.brokers);
    const accidents = new Accidents(this.simulation, bySymbol, this.brokers, this.quoters, this.spreaders);
    this.initiators = new Initiators(this.simulation, this.brokers, accidents);
    new Responders(this.simulation, bySymbol);
  }

  *lines(): Generator<string> {
    const setup = this.setup();
    this.simulation.advanceTo(this.time.parse(`${this.days[0] ?? ''}T08:00:00`));
    for (const draft of setup) yield this.simulation.send(draft);

    const weights = this.days.map(() => 0.75 + this.dice.fraction() / 2);
    let left = this.recipe.messages - setup.length;
    for (const [index, day] of this.days.entries()) {
      const later = sumOf(weights.slice(index + 1), (weight) => weight);
      const budget = left - Math.round((left * later) / (later + (weights[index] ?? 0)));
      yield* this.tradingDay(day, budget);
      left -= budget;
    }
  }

  private setup(): Draft[] {
    const classes = this.classes.map(([listing]) => listing);
    const appointments = (firm: string): string[] =>
      classes.filter(({ makers }) => makers.includes(firm)).map(({ root }) => root);
    return [
      { type: 'class', class: '*', synthetic: true },
      ...classes.map(({ root, settings }) => ({ type: 'class', class: root, ...settings })),
      ...MARKET_MAKERS.map((firm) => ({ type: 'firm', firm, group: groupOf(firm), appointments: appointments(firm) })),
      ...BROKERS.map((firm) => ({ type: 'firm', firm, group: groupOf(firm) })),
    ];
  }

  /** From 8:30 to 15:00, busiest at the open and the close. */
  private *tradingDay(day: Day, budget: number): Generator<string> {
    const { simulation, dice } = this;
    const open = this.time.parse(`${day}T08:30:00`);
    let nextEpisode = open;
    for (let sent = 0; sent < budget;) {
      if (nextEpisode < simulation.nextPlannedAt) {
        simulation.advanceTo(nextEpisode);
        this.beginEpisode(day);
        const done = (nextEpisode - open) / SESSION;
        const pace =
          (Math.max(open + SESSION - nextEpisode, MICROS_PER_SECOND) * MESSAGES_IN_EPISODE) / (budget - sent + 8);
        nextEpisode += Math.ceil(pace * 2 * dice.fraction() * Math.min(0.45 + 2.6 * done, 1.25));
        continue;
      }
      const line = simulation.step();
      if (line === null) continue;
      sent += 1;
      yield line;
    }
    simulation.closeDay();
  }

  private beginEpisode(day: Day): void {
    const { simulation, dice } = this;
    const series = dice.weighted(dice.weighted(this.classes).seriesByInterest);
    const aimShare = Math.min(Math.max(0.035, (LEAST_AUCTIONS * MESSAGES_IN_EPISODE) / this.recipe.messages), 0.4);
    if (series.openedOn !== day || dice.chance(0.5)) this.quoters.requote(series);
    else if (dice.chance(aimShare * 2)) simulation.plan(150, 200, () => this.initiators.agencyOrder(series));
    else if (dice.chance(0.05)) simulation.plan(150, 200, () => this.spreaders.anyOrder(series));
    else simulation.plan(150, 200, () => this.brokers.anyOrder(series));
    series.openedOn = day;
  }
}
