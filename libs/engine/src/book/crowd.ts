import TinyQueue from 'tinyqueue';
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
  private readonly byFirm = new Map<string | null, Participant>();

  constructor(
    private readonly queue: Level['queue'],
    readonly among: Among,
  ) {
    for (const interest of queue) if (interest) this.add(interest);
  }

  get participants(): Participant[] {
    return [...this.byFirm.values()];
  }

  add(interest: Resting): void {
    if (!this.holds(interest)) return;
    const firm = firmOf(interest);
    let participant = this.byFirm.get(firm);
    if (!participant) this.byFirm.set(firm, (participant = new Participant(firm, this.queue)));
    participant.add(interest);
  }

  reduce(interest: Resting, qty: number): void {
    if (this.holds(interest)) this.participantOf(interest).size -= qty;
  }

  remove(interest: Resting): void {
    if (!this.holds(interest)) return;
    const participant = this.participantOf(interest);
    participant.size -= interest.qty;
    if (--participant.count === 0) this.byFirm.delete(participant.firm);
  }

  private holds({ origin, kind }: Resting): boolean {
    return origin !== 'customer' && (kind === 'order' || this.among === 'all');
  }

  private participantOf(interest: Resting): Participant {
    return this.byFirm.get(firmOf(interest)) as Participant;
  }
}

function firmOf({ origin, firm }: Resting): string | null {
  return origin === 'market_maker' ? firm : null;
}
