import {
  ALL_CLASSES,
  isSetUp,
  type ClassMessage,
  type ExchangeTime,
  type FirmMessage,
  type Message,
  type Micros,
  type Source,
} from '#market';
import { ClassSetUp } from './class-set-up.js';
import { RecordedSource } from './recorded/recorded-source.js';
import { SimulatedSource } from './simulated-source.js';
import type { Tape, TapeSource } from './tape.js';

/** The source that the `source` setting names when the class's market is first heard from. */
export class ChosenSource implements TapeSource {
  private chosen: TapeSource | null = null;
  private readonly setUp: ClassSetUp;
  private readonly waiting: (ClassMessage | FirmMessage)[] = [];

  constructor(
    private readonly tape: Tape,
    private readonly time: ExchangeTime,
  ) {
    this.setUp = new ClassSetUp(tape.start);
    if (tape.start.class === ALL_CLASSES) this.choose();
  }

  get name(): Source {
    return this.tape.start.class === ALL_CLASSES ? 'simulation' : this.setUp.settings.source;
  }

  accept(message: Message): void {
    if (this.chosen || !isSetUp(message)) {
      (this.chosen ?? this.choose()).accept(message);
      return;
    }
    this.setUp.accept(message);
    this.waiting.push(message);
  }

  advanceTo(ts: Micros): void {
    this.chosen?.advanceTo(ts);
  }

  close(): object {
    return (this.chosen ?? this.choose()).close();
  }

  private choose(): TapeSource {
    const { tape, time } = this;
    const source = this.name === 'record' ? new RecordedSource(tape) : new SimulatedSource(tape, time);
    for (const message of this.waiting.splice(0)) source.accept(message);
    return (this.chosen = source);
  }
}
