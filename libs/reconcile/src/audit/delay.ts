import type { Message, Micros } from '#market';

const PASSED_BEFORE_TIDYING = 4096;

/** Messages in time order, held back for a while. One that is added late goes behind all that are not later than it. */
export class Delay {
  private queue: Message[] = [];
  private next = 0;

  constructor(
    private readonly span: Micros,
    private readonly pass: (message: Message) => void,
  ) {}

  add(message: Message): void {
    this.passUpTo(message.ts - this.span);
    const { queue } = this;
    if ((queue.at(-1)?.ts ?? -Infinity) <= message.ts) queue.push(message);
    else queue.splice(this.firstAfter(message.ts), 0, message);
  }

  /** Those that are still held, from one time to another inclusive. */
  between(from: Micros, to: Micros): Message[] {
    return this.queue.slice(this.firstAfter(from - 1), this.firstAfter(to));
  }

  passUpTo(ts: Micros): void {
    for (let one = this.queue[this.next]; one && one.ts < ts; one = this.queue[this.next]) {
      this.next += 1;
      this.pass(one);
    }
    if (this.next < Math.max(PASSED_BEFORE_TIDYING, this.queue.length / 2)) return;
    [this.queue, this.next] = [this.queue.slice(this.next), 0];
  }

  private firstAfter(ts: Micros): number {
    let low = this.next;
    for (let high = this.queue.length; low < high;) {
      const middle = (low + high) >>> 1;
      if ((this.queue[middle] as Message).ts <= ts) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
