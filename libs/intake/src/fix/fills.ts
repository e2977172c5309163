import { type Day, type Micros, MICROS_PER_SECOND, opposite, type Side } from '#market';
import type { Values } from '../formats/row.js';
import type { Entry, Outcomes } from './outcomes.js';
import type { Reason } from './reasons.js';
import { RecentMap } from './recent-map.js';

/** One side of an execution. */
export interface Fill {
  readonly entry: Entry;
  readonly ts: Micros;
  readonly day: Day;
  readonly side: Side;
  readonly series: string;
  readonly price: string;
  readonly qty: number;
  /** What the other side's report has too. */
  readonly tradeId: string;
  /** Whether it took liquidity; `undefined` if its report does not say. */
  readonly isAggressor: boolean | undefined;
  party: string;
  /** Whether the log holds the order or quote that `party` names. */
  isLinked: boolean;
  /** It was executed on the floor or another exchange. */
  readonly isRouted: boolean;
}

interface HeldFill extends Fill {
  other?: HeldFill;
  voided?: Reason;
}

/** Where ExecIDs are only counted up by session, two trades may share one by chance. */
const SAME_TRADE_WITHIN = MICROS_PER_SECOND;

/** Holds each fill until the end of the next day: its other side, a copy, a correction or a bust may follow. */
export class Fills {
  private readonly byExecution = new RecentMap<HeldFill>();
  private readonly unpaired = new RecentMap<HeldFill>();
  private readonly busted = new RecentMap<true>();
  private today: HeldFill[] = [];
  private yesterday: HeldFill[] = [];
  private wholeFill: Entry | null = null;
  private hasLegFills = false;

  constructor(private readonly outcomes: Outcomes) {}

  /** Gives false for an execution that is already held. */
  add(execution: string, fill: Fill): boolean {
    const earlier = this.byExecution.get(execution);
    if (earlier?.day === fill.day && earlier.qty === fill.qty && Number(earlier.price) === Number(fill.price)) {
      // A drop copy may come first, and be addressed to no one who sent an order.
      if (fill.isLinked && !earlier.isLinked) Object.assign(earlier, { party: fill.party, isLinked: true });
      return false;
    }
    if (earlier?.day === fill.day)
      this.outcomes.warn(fill.entry, 'two fills have one ExecID (17) but differ in size or price; both were kept');
    const held: HeldFill = fill;
    this.byExecution.set(execution, held);
    this.today.push(held);
    if (!fill.isRouted && this.outcomes.isWellFormed(fill.entry, rowOf(fill))) this.pair(held);
    return true;
  }

  /** Takes a fill back, and gives it; `undefined` if it is not held. */
  takeBack(execution: string, why: Reason): Fill | undefined {
    const fill = this.byExecution.get(execution);
    if (fill) fill.voided ??= why;
    return fill;
  }

  /** Both sides of a trade are told of its bust. Gives true for the first. */
  isNewBust(bust: Values): boolean {
    const key = JSON.stringify(bust);
    if (this.busted.get(key)) return false;
    this.busted.set(key, true);
    return true;
  }

  noteMultileg(entry: Entry, isLeg: boolean): void {
    if (isLeg) this.hasLegFills = true;
    else this.wholeFill ??= entry;
  }

  age(): void {
    for (const fill of this.yesterday) this.release(fill);
    [this.yesterday, this.today] = [this.today, []];
    this.byExecution.age();
    this.unpaired.age();
    this.busted.age();
  }

  end(): void {
    this.age();
    this.age();
    if (this.wholeFill && !this.hasLegFills) {
      this.outcomes.warn(
        this.wholeFill,
        'multileg fills have no reports by leg (442=2), so they give no recorded trades',
      );
    }
  }

  private pair(fill: HeldFill): void {
    const key = [fill.tradeId, fill.series, Number(fill.price), fill.qty].join('\n');
    const other = this.unpaired.get(key);
    if (!other || other.side === fill.side || other.voided || Math.abs(other.ts - fill.ts) > SAME_TRADE_WITHIN) {
      this.unpaired.set(key, fill);
      return;
    }
    this.unpaired.delete(key);
    [fill.other, other.other] = [other, fill];
  }

  private release(fill: HeldFill): void {
    const { entry, voided } = fill;
    const other = fill.other?.voided ? undefined : fill.other;
    if (voided) {
      this.outcomes.skip(entry, voided);
      return;
    }
    if (!fill.isLinked)
      this.outcomes.warn(
        entry,
        'a fill is for an order that the log does not hold; its party is named by its ClOrdID (11) or OrderID (37)',
      );
    // The two sides make one trade, which stands at the line of the first.
    if (other && !other.other) this.outcomes.use(entry);
    else this.outcomes.use(entry, [{ ...rowOf(fill), ...(other && sideOf(other)) }], fill.ts);
    delete fill.other;
  }
}

function sideOf({ side, party, isAggressor }: Fill): Values {
  return { [side]: party, ...(isAggressor !== undefined && { aggressor: isAggressor ? side : opposite(side) }) };
}

function rowOf(fill: Fill): Values {
  const { isRouted, series, price, qty, party, tradeId } = fill;
  return isRouted
    ? { type: 'routed_fill', series, price, qty, id: party }
    : { type: 'recorded_trade', series, price, qty, tradeId, ...sideOf(fill) };
}
