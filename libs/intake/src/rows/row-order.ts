import { formatCount, groupBy } from '#base';
import type { ExchangeTime, Message, Micros } from '#market';
import type { Tally } from '../account.js';
import type { ReadRow } from '../formats/row.js';
import type { Mapping } from '../options/mapping.js';
import type { Stage } from '../sink.js';
import { idEntered, idAnswered } from './ids.js';

interface Held {
  readonly message: Message;
  readonly row: ReadRow;
}

/** Rows that stand together and share a time. */
interface Instant {
  readonly ts: Micros;
  readonly rows: Held[];
  /** From the instant above; 0 for the file's first. */
  readonly step: Micros;
  /** Which way that step shows the file to run. A new day shows nothing, nor do settings, which people put anywhere. */
  readonly way: -1 | 0 | 1;
  /** How many steps in a row have gone that way, this one included. */
  streak: number;
}

const MOST_HELD = 20_000;
/** Shuffled rows go one way for so many steps once in six billion tries. */
export const SURE_STREAK = 12;
const WAY_OUT = 'give --equal-times top-down or bottom-up, or add seq';

/**
 * Finds the stretches of a file that run newest first. Merging puts their times right, but would leave the rows that
 * share a time backwards. Those rows trade line numbers here, since the line is what orders them from then on.
 */
export class RowOrder implements Stage {
  private instants: Instant[] = [];
  private heldRows = 0;
  private lastLine = 0;
  private hasFallen = false;
  /** The steps of the whole file so far. */
  private falls = 0;
  private rises = 0;
  /** Above zero if, where times fall, cancels and responses have mostly stood above their orders. */
  private leaning = 0;

  constructor(
    private readonly next: Stage,
    private readonly time: ExchangeTime,
    private readonly tally: Tally,
    private readonly given: Mapping['equalTimes'],
  ) {}

  message(message: Message, row: ReadRow): void {
    // A message made of two rows comes late, and says nothing of the file's order.
    if (message.line < this.lastLine) {
      this.next.message(message, row);
      return;
    }
    this.lastLine = message.line;
    const last = this.instants.at(-1);
    if (last?.ts === message.ts && last.rows.length < MOST_HELD) last.rows.push({ message, row });
    else this.begin({ message, row }, last);
    this.heldRows += 1;
  }

  /** They came in a steady rise. */
  passedBy(_: unknown, instants: number): void {
    const last = this.instants.at(-1);
    if (last?.way === 1) last.streak += instants;
    this.rises += instants;
  }

  finish(): void {
    this.release(undefined);
    this.next.finish();
  }

  private begin(first: Held, last: Instant | undefined): void {
    const { ts } = first.message;
    const step = ts - (last?.ts ?? ts);
    const way = last && this.tellsWay(last, first.message) ? (Math.sign(step) as -1 | 0 | 1) : 0;
    const instant = { ts, rows: [first], step, way, streak: last?.way === way ? last.streak + 1 : 1 };
    if (last && step === 0 && (this.hasFallen || last.way < 0 || this.given === 'bottom-up')) {
      const most = formatCount(MOST_HELD);
      this.tally.warn(`over ${most} rows share a time, which is too many to put in order; add seq`, first.row.line);
    }
    this.hasFallen ||= way < 0;
    if (way < 0) this.falls += 1;
    else this.rises += way;
    const isRising = way > 0 && (!this.hasFallen || instant.streak >= SURE_STREAK);
    if (isRising || this.heldRows >= MOST_HELD) this.release(instant);
    this.instants.push(instant);
  }

  private tellsWay({ ts, rows }: Instant, message: Message): boolean {
    if (isSetting(message) || isSetting((rows[0] as Held).message)) return false;
    const { start, end } = this.time.tradingDay(ts);
    return message.ts >= start && message.ts < end;
  }

  private release(following: Instant | undefined): void {
    const { instants, given } = this;
    if (given === 'bottom-up') for (const instant of instants) this.turn(instant);
    else if (given === undefined && (this.hasFallen || (instants[0]?.way ?? 0) < 0)) this.judge(following);
    for (const { rows } of instants) for (const { message, row } of rows) this.next.message(message, row);
    this.instants = [];
    this.heldRows = 0;
    this.hasFallen = false;
  }

  private judge(following: Instant | undefined): void {
    const { instants } = this;
    const steps = following ? [...instants, following] : instants;
    const falls = steps.filter(({ way }) => way < 0).length;
    const rises = steps.filter(({ way }) => way > 0).length + (steps[0]?.way === 1 ? steps[0].streak - 1 : 0);
    const lengths = fallLengths(steps);
    const tied = instants.flatMap((instant, at) =>
      instant.rows.length > 1 && isFalling(steps, at)
        ? [{ instant, vote: voteOf(instant), length: lengths[at] ?? 0 }]
        : [],
    );
    const isShown = rises === 0 && tied.some(({ vote }) => vote > 0);
    // Late rows at the foot of a file that runs forward may fall by chance.
    const hasRun = lengths.some((length) => length >= 2);
    const isMostly = isShown || (hasRun && falls >= 2 * rises && this.falls >= 2 * this.rises);
    const isSure = (length: number): boolean => isMostly || length >= SURE_STREAK;
    if (lengths.some(isSure)) this.tally.layout.order = 'newest first, in whole or in part';
    for (const { vote, length } of tied) if (isSure(length)) this.leaning += vote;
    for (const { instant, vote, length } of tied) {
      if (isSure(length) ? this.leaning >= 0 : vote > 0) this.turn(instant);
      // A sort by time alone leaves equal times as they were.
      else if (isSure(length))
        this.warn(
          instant,
          'run newest first, but those that share a time were read from the top down, as orders there stand above their cancels and responses',
        );
      else if (vote === 0 && (rises === 0 || length >= 3))
        this.warn(instant, 'may run newest first, but those that share a time were read from the top down');
    }
  }

  private turn(instant: Instant): void {
    const { rows } = instant;
    for (const places of groupBy(rows.keys(), (at) => rows[at]?.message.seq).values()) {
      const alike = places.map((at) => rows[at] as Held);
      for (const [index, { message, row }] of alike.toReversed().entries()) {
        const { line } = (alike[index] as Held).message;
        rows[places[index] as number] = { message: { ...message, line }, row };
      }
    }
    if (this.given) this.tally.layout.order = 'equal times from the bottom up, taking their line numbers in that order';
    else
      this.warn(
        instant,
        'run newest first, so those that share a time were read from the bottom up, and take their line numbers in that order',
      );
  }

  private warn({ rows }: Instant, what: string): void {
    if (new Set(rows.map(({ message }) => message.seq)).size === rows.length) return;
    this.tally.warn(`rows ${what}; to settle it, ${WAY_OUT}`, rows[0]?.message.line ?? null);
  }
}

function isSetting({ type }: Message): boolean {
  return type === 'class' || type === 'firm';
}

/** For each instant, the number of steps in the fall that it begins, ends or lies in. */
function fallLengths(steps: readonly Instant[]): number[] {
  const lengths: number[] = [];
  for (let at = steps.length - 1; at >= 0; at--) {
    const { way, streak } = steps[at] as Instant;
    lengths[at] = steps[at + 1]?.way === -1 ? (lengths[at + 1] ?? 0) : way < 0 ? streak : 0;
  }
  return lengths;
}

/** Where a fall meets a steady rise, the instant between them belongs to the side that is nearer in time. */
function isFalling(steps: readonly Instant[], at: number): boolean {
  const [into, out] = [steps[at] as Instant, steps[at + 1]];
  const isNearerAbove = Math.abs(into.step) < Math.abs(out?.step ?? Infinity);
  if (into.way < 0) return !(out?.way === 1 && steps[at + 2]?.way === 1) || isNearerAbove;
  if (out?.way === -1) return !(into.way > 0 && into.streak > 1 && isNearerAbove);
  return into.way === 0 && out?.way !== 1 && (into.step || (out?.step ?? 0)) < 0;
}

/** 1 if an instant's rows make sense only from the bottom up, -1 if only from the top down, and otherwise 0. */
function voteOf({ rows }: Instant): number {
  const [entered, answered] = [new Set<string>(), new Set<string>()];
  let vote = 0;
  for (const { message } of rows) {
    const [own, other] = [idEntered(message), idAnswered(message)];
    if (own !== null && answered.has(`${message.class} ${own}`)) vote += 1;
    if (other !== null && entered.has(`${message.class} ${other}`)) vote -= 1;
    if (own !== null) entered.add(`${message.class} ${own}`);
    if (other !== null) answered.add(`${message.class} ${other}`);
  }
  return Math.sign(vote);
}
