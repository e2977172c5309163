import { sumOf } from '#base';
import { MICROS_PER_SECOND, weekdaysOf, type Day, type ExchangeTime, type Month } from '#market';
import type { Planted, Scheme } from './abuse/scheme.js';
import { plantedBy, schemesFor, type Abuse } from './abuse/schemes.js';
import { Cast } from './actors/cast.js';
import { LookAlikes } from './actors/look-alikes.js';
import { breakNews } from './actors/news.js';
import { Dice, type Weighted } from './dice.js';
import {
  BROKERS,
  groupOf,
  listClasses,
  MARKET_MAKERS,
  SPECIALISTS,
  type ListedClass,
  type ListedSeries,
} from './listings.js';
import { Recorder } from './recorder.js';
import { AT_ONCE, Simulation, type Draft } from './simulation.js';

export interface MonthRecipe extends Abuse {
  readonly month: Month;
  readonly seed: number;
  /** Exactly this many lines of order flow. */
  readonly messages: number;
  /** Adds the auctions and trades as an exchange would record them, and makes that record the source. */
  readonly record?: boolean;
}

/** A very short month uses fewer days, rather than days too thin to hold a market. */
const LEAST_MESSAGES_IN_DAY = 200;
const SESSION = 6.5 * 3600 * MICROS_PER_SECOND;
/** About how many messages follow from one thing happening. */
const MESSAGES_IN_EPISODE = 4.5;
/** Of the episodes that are not quotes. However short the month, it tries for so much news that every item has data. */
const SHARES = { news: 0.012, aim: 0.025, complex: 0.04, abuse: 0.3 };
const LEAST_NEWS = 45;

/** The lines of a synthetic month, its order flow in time order. The same recipe always gives the same lines. */
export class SyntheticMonth {
  private readonly dice: Dice;
  private readonly simulation: Simulation;
  private readonly days: readonly Day[];
  private readonly classes: Weighted<ListedClass>;
  private readonly cast: Cast;
  private readonly lookAlikes: LookAlikes;
  private readonly schemes: readonly Scheme[];
  private readonly recorder: Recorder | null;
  private sent = 0;

  constructor(
    private readonly recipe: MonthRecipe,
    private readonly time: ExchangeTime,
  ) {
    const { month, seed, messages } = recipe;
    this.dice = new Dice(seed);
    this.recorder = recipe.record ? new Recorder(time) : null;
    this.simulation = new Simulation(this.dice, time, this.recorder);
    this.days = weekdaysOf(month).slice(0, Math.ceil(messages / LEAST_MESSAGES_IN_DAY));
    this.classes = listClasses(this.dice, month, messages, this.days.length);
    const bySymbol = new Map(this.classes.flatMap(([{ series }]) => series.map((one) => [one.symbol, one] as const)));
    this.cast = new Cast(this.simulation, bySymbol);
    this.lookAlikes = new LookAlikes(this.cast);
    this.schemes = schemesFor(this.cast, recipe);
  }

  /** From 0 to 1. */
  get progress(): number {
    return this.sent / this.recipe.messages;
  }

  /** Once the lines have been gone through. */
  get planted(): Planted[] {
    return plantedBy(this.schemes);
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
      { type: 'class', class: '*', synthetic: true, source: this.recorder ? 'record' : undefined },
      ...classes.map(({ root, settings }) => ({ type: 'class', class: root, ...settings })),
      ...MARKET_MAKERS.map((firm) => ({ type: 'firm', firm, group: groupOf(firm), appointments: appointments(firm) })),
      ...[...BROKERS, ...SPECIALISTS].map((firm) => ({ type: 'firm', firm, group: groupOf(firm) })),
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
      this.sent += 1;
      yield line;
      yield* this.recorder?.take() ?? [];
    }
    simulation.closeDay();
    yield* this.recorder?.take() ?? [];
  }

  private beginEpisode(day: Day): void {
    const { simulation, dice, cast } = this;
    const series = dice.weighted(dice.weighted(this.classes).seriesByInterest);
    const wasOpen = series.openedOn === day;
    series.openedOn = day;
    for (const scheme of this.schemes) scheme.advanceTo(this.progress);
    if (!wasOpen || dice.chance(0.55)) {
      cast.quoters.requote(series);
      return;
    }
    const news = Math.min(Math.max(SHARES.news, (LEAST_NEWS * MESSAGES_IN_EPISODE * 2.5) / this.recipe.messages), 0.3);
    const legs = dice.chance(SHARES.complex) ? cast.spreaders.strategyWith(series) : null;
    if (legs) simulation.plan(...AT_ONCE, () => cast.spreaders.orderIn(legs));
    else if (dice.chance(news)) breakNews(cast, series);
    else if (dice.chance(SHARES.aim)) simulation.plan(...AT_ONCE, () => cast.initiators.agencyOrder(series));
    else if (!this.lookAlikes.take(series) && !this.abuserTakes(series))
      simulation.plan(...AT_ONCE, () => cast.brokers.anyOrder(series));
  }

  /** Now and then a quiet moment goes to an abuser that is waiting for one. */
  private abuserTakes(series: ListedSeries): boolean {
    if (this.schemes.length === 0 || !this.dice.chance(SHARES.abuse)) return false;
    const waiting = this.schemes.filter(({ isWaiting }) => isWaiting);
    if (waiting.length > 0) this.dice.pick(waiting).offer(series);
    return waiting.length > 0;
  }
}
