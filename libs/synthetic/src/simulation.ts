import TinyQueue from 'tinyqueue';
import { invariant } from '#base';
import { Exchange } from '#engine';
import { messageParser } from '#intake';
import {
  formatPrice,
  MICROS_PER_MS,
  opposite,
  type AuctionStartedEvent,
  type Cents,
  type EngineEvent,
  type ExchangeTime,
  type Message,
  type Micros,
  type Side,
} from '#market';
import type { Dice } from './dice.js';
import type { ListedSeries } from './listings.js';
import type { Recorder } from './recorder.js';

/** A message as a file holds it, without its time. */
export type Draft = Readonly<Record<string, unknown>>;

/** Decides what to send only when its time comes, from the market as it then stands. */
export type Action = () => Draft | null;

export type Wait = readonly [leastMs: number, mostMs: number];

/** One of a sequence of actions: how long after the last it comes, and how often it is tried. */
export type Step = readonly [wait: Wait, action: Action, tries?: number];

/** Time for a requote to settle. */
export const AT_ONCE: Wait = [150, 200];
const BETWEEN_TRIES: Wait = [500, 2000];

interface Planned {
  readonly at: Micros;
  readonly order: number;
  readonly action: Action;
}

/** A series' market, as someone about to trade on `side` sees it. */
export interface View {
  /** The Exchange's best price on that side, and on the other. */
  readonly near: Cents | null;
  readonly far: Cents | null;
  readonly nationalNear: Cents | null;
  readonly nationalFar: Cents | null;
}

export function dollars(price: Cents | null): string | undefined {
  return price === null ? undefined : formatPrice(price);
}

/**
 * The stage on which the made-up firms act. Their messages go through the real engine as they are
 * written, so they see a real book and answer real auctions.
 */
export class Simulation {
  now: Micros = 0;
  private readonly plans = new TinyQueue<Planned>([], (a, b) => a.at - b.at || a.order - b.order);
  private planned = 0;
  private ids = 0;
  private sending: Message | null = null;
  private refusal: string | undefined;
  private readonly listeners: ((event: EngineEvent) => void)[] = [];
  private readonly running = new Map<string, AuctionStartedEvent>();
  private readonly exchange: Exchange;
  private readonly parse: (row: { line: number; values: Draft }) => Message | null;

  constructor(
    readonly dice: Dice,
    readonly time: ExchangeTime,
    private readonly recorder: Recorder | null,
  ) {
    const emit = (event: EngineEvent): void => {
      recorder?.note(event, this.sending);
      if (event.type === 'rejected') this.refusal = event.reason;
      if (event.type === 'auction_started') this.running.set(event.series ?? event.strategy ?? '', event);
      if (event.type === 'auction_ended') {
        for (const [instrument, { auction }] of this.running)
          if (auction === event.auction) this.running.delete(instrument);
      }
      for (const listener of this.listeners) listener(event);
    };
    this.exchange = new Exchange({ time, emit });
    this.parse = messageParser(time, 0, (_, field, problem) => {
      invariant(false, `a generated message is well formed (${field ?? ''} ${problem})`);
    });
  }

  get nextPlannedAt(): Micros {
    return this.plans.peek()?.at ?? Infinity;
  }

  onEvent(listener: (event: EngineEvent) => void): void {
    this.listeners.push(listener);
  }

  /** In a series or a strategy. */
  auctionIn(instrument: string): AuctionStartedEvent | undefined {
    return this.running.get(instrument);
  }

  newId(prefix: string): string {
    return `${prefix}${++this.ids}`;
  }

  /** Plans an action for a random moment in a range of milliseconds from now. */
  plan(leastMs: number, mostMs: number, action: Action): void {
    const at = this.now + this.dice.between(Math.round(leastMs * MICROS_PER_MS), Math.round(mostMs * MICROS_PER_MS));
    this.plans.push({ at, order: ++this.planned, action });
  }

  /** Plans each step when the one before has sent its message, and gives up at one that sends nothing. */
  inTurn([step, ...rest]: readonly Step[]): void {
    if (!step) return;
    const [wait, action, tries = 1] = step;
    this.plan(...wait, () => {
      const draft = action();
      if (draft) this.inTurn(rest);
      else if (tries > 1) this.inTurn([[BETWEEN_TRIES, action, tries - 1], ...rest]);
      return draft;
    });
  }

  view({ class: root, symbol }: ListedSeries, side: Side): View {
    const market = this.exchange.market(root, symbol);
    const best = (of: Side): Cents | null => (of === 'buy' ? market.bid : market.ask);
    const national = (of: Side): Cents | null => (of === 'buy' ? market.nationalBid : market.nationalAsk);
    return {
      near: best(side),
      far: best(opposite(side)),
      nationalNear: national(side),
      nationalFar: national(opposite(side)),
    };
  }

  advanceTo(ts: Micros): void {
    this.now = Math.max(this.now, ts);
    this.exchange.advanceTo(this.now);
  }

  /** Runs the next planned action, and gives the line that it sent, if any. */
  step(): string | null {
    const next = this.plans.pop();
    if (!next) return null;
    this.advanceTo(next.at);
    const draft = next.action();
    return draft && this.send(draft);
  }

  send(draft: Draft): string {
    const values = { ts: this.time.format(this.now), ...draft };
    const message = this.parse({ line: 0, values });
    [this.sending, this.refusal] = [message, undefined];
    if (message) this.exchange.accept(message);
    this.sending = null;
    return JSON.stringify(
      this.recorder && message?.type !== 'routed_fill' ? { ...values, refused: this.refusal } : values,
    );
  }

  closeDay(): void {
    this.exchange.closeDay();
    while (this.plans.length > 0) this.plans.pop();
  }
}
