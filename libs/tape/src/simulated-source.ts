import { Exchange } from '#engine';
import { ALL_CLASSES, type ExchangeTime, type Message, type Micros } from '#market';
import type { Tape, TapeSource } from './tape.js';

/** What the rules make of the messages. */
export class SimulatedSource implements TapeSource {
  private readonly exchange: Exchange;

  constructor(
    private readonly tape: Tape,
    time: ExchangeTime,
  ) {
    const { class: root, seed, engineVersion: version, shared, own } = tape.start;
    this.exchange = new Exchange({ time, seed, version, shared, carried: [[root, own]], emit: tape.emit.bind(tape) });
  }

  accept(message: Message): void {
    this.exchange.advanceTo(message.ts);
    this.tape.begin(message);
    this.exchange.accept(message);
    this.tape.end(message);
  }

  advanceTo(ts: Micros): void {
    this.exchange.advanceTo(ts);
  }

  close(): object {
    const { class: root } = this.tape.start;
    this.exchange.closeDay();
    return root === ALL_CLASSES ? this.exchange.sharedCarry() : this.exchange.classCarry(root);
  }
}
