import TinyQueue from 'tinyqueue';
import { entryOf } from '#base';
import type { Level, Resting } from '../state.js';

/** Which of a level's quotes and orders take part. */
export type Among = 'all' | 'orders';

/** An order as it was when it was ranked. It can only have shrunk or left since. */
interface Ranked {
  readonly slot: number;
  size: number;
}

/** Those in a queue who count as one (B5): a firm's market-maker interest, or all broker-dealers' orders. */
export class Participant {
  size = 0;
  count = 0;
  /** In time order, with those that have left. */
  private readonly slots: number[] = [];
  private first = 0;
  private ranking: TinyQueue<Ranked> | null = null;

  constructor(
    /** `null` for the broker-dealers. */
    readonly firm: string | null,
    private readonly queue: Level['queue'],
  ) {}

  add({ slot, qty }: Resting): void {
    this.size += qty;
    this.count += 1;
    this.slots.push(slot);
    this.ranking?.push({ slot, size: qty });
  }

  /** In time order, until `isEnough` says so of one. */
  earliest(isEnough: (latest: Resting) => boolean): Resting[] {
    const { slots, queue } = this;
    const found: Resting[] = [];
    let next = this.first;
    while (next < slots.length) {
      const interest = queue[slots[next++] as number];
      if (!interest) continue;
      found.push(interest);
      if (isEnough(interest)) break;
    }
    // The gaps just passed are closed, so that none is passed twice.
    this.first = next - found.length;
    found.forEach(({ slot }, index) => (slots[this.first + index] = slot));
    return found;
  }

  /** Largest first, and by time among equals, until `isEnough` says so of one. */
  largest(isEnough: (smallest: Resting) => boolean): Resting[] {
    const ranking = (this.ranking ??= this.ranked());
    const found: Resting[] = [];
    for (let top = ranking.pop(); top; top = ranking.pop()) {
      const interest = this.queue[top.slot];
      if (!interest) continue;
      if (interest.qty < top.size) {
        top.size = interest.qty;
        ranking.push(top);
        continue;
      }
      found.push(interest);
      if (isEnough(interest)) break;
    }
    for (const { slot, qty } of found) ranking.push({ slot, size: qty });
    return found;
  }

  private ranked(): TinyQueue<Ranked> {
    const all = this.earliest(() => false).map(({ slot, qty }) => ({ slot, size: qty }));
    return new TinyQueue(all, (a, b) => b.size - a.size || a.slot - b.slot);
  }
}

/** The participants in one long queue, kept so that a trade need not go through it. Customers are none of them. */
export class Crowd {
  /** By firm; broker-dealers are under `null`. */
  private readonly all = new Map<string | null, Participant>();
  /** The same, without quotes. */
  private readonly orders = new Map<string | null, Participant>();

  constructor(private readonly queue: Level['queue']) {
    for (const interest of queue) if (interest) this.add(interest);
  }

  participants(among: Among): Participant[] {
    return [...(among === 'all' ? this.all : this.orders).values()];
  }

  add(interest: Resting): void {
    const firm = firmOf(interest);
    for (const list of this.listsOf(interest))
      entryOf(list, firm, () => new Participant(firm, this.queue)).add(interest);
  }

  reduce(interest: Resting, qty: number): void {
    for (const list of this.listsOf(interest)) (list.get(firmOf(interest)) as Participant).size -= qty;
  }

  remove(interest: Resting): void {
    for (const list of this.listsOf(interest)) {
      const participant = list.get(firmOf(interest)) as Participant;
      participant.size -= interest.qty;
      if (--participant.count === 0) list.delete(participant.firm);
    }
  }

  private listsOf({ origin, kind }: Resting): Map<string | null, Participant>[] {
    if (origin === 'customer') return [];
    return kind === 'order' ? [this.all, this.orders] : [this.all];
  }
}

function firmOf({ origin, firm }: Resting): string | null {
  return origin === 'market_maker' ? firm : null;
}
