import { ValueError, type Spread } from '#base';
import { copyQuote, isPlainQuote, MICROS_PER_DAY, NO_FIRM, type Message, type Micros } from '#market';
import type { Controls } from '../rows/controls.js';
import { NEAR_ROWS, type Repeats } from '../rows/repeats.js';
import type { Sink } from '../sink.js';
import { SCAN_QUOTES, type Scan } from './scan-quotes.js';

/** The reader that takes every line which is not a plain quote. */
export interface LineReader {
  /** How many lines have been read. */
  line: number;
  readonly isAtLineStart: boolean;
  readonly controls: Controls;
  readonly repeats: Repeats;
  write(text: string): void;
  /** One whole line. Gives its message, if it made one. */
  readLine(text: string): Message | null;
}

interface Piece {
  readonly text: string;
  readonly scan: Promise<Scan | null>;
}

const PIECE_LENGTH = 900_000;
/** Being scanned while an earlier one is read. */
const PIECES_AHEAD = 6;

/**
 * Reads JSON Lines a piece at a time, and takes the plain quotes of each as columns, with no object for any. The messages
 * and the account come out as if every line had been read: a quote is taken so only where the times rise, and
 * only once its series and its firm have been read on some line.
 */
export class PlainQuotes {
  /** By how it is written. */
  private readonly series = new Map<string, { readonly series: string; readonly class: string }>();
  private readonly firms = new Set<string>();
  private readonly pieces: Piece[] = [];

  constructor(
    private readonly reader: LineReader,
    private readonly sink: Sink,
    private readonly spread: Spread,
  ) {}

  async read(texts: AsyncIterable<string>): Promise<void> {
    let held = '';
    try {
      for await (const text of texts) {
        const cut = held.length + text.length < PIECE_LENGTH ? 0 : text.lastIndexOf('\n') + 1 || text.length;
        if (cut > 0) this.add(held + text.slice(0, cut));
        held = cut > 0 ? text.slice(cut) : held + text;
        if (this.pieces.length > PIECES_AHEAD) await this.readNext();
      }
    } catch (error) {
      // What came before a fault in the file has its own faults to tell.
      if (error instanceof ValueError) await this.readRest(held);
      throw error;
    }
    await this.readRest(held);
  }

  private add(text: string): void {
    this.pieces.push({ text, scan: this.spread(SCAN_QUOTES, text) });
  }

  private async readRest(held: string): Promise<void> {
    this.add(held);
    while (this.pieces.length > 0) await this.readNext();
  }

  private async readNext(): Promise<void> {
    const { text, scan: scanning } = this.pieces.shift() as Piece;
    const scan = await scanning;
    const shift = scan && this.reader.isAtLineStart ? this.shiftOf(scan) : null;
    if (scan && shift !== null && (await this.hasNoTwins(scan, shift))) this.take(text, scan, shift);
    else this.reader.write(text);
    await this.sink.listener.pause();
  }

  /** What makes the piece's wall clock a time; `null` unless that is the same throughout. */
  private shiftOf({ earliest, latest }: Scan): Micros | null {
    if (latest.wallClock - earliest.wallClock > 7 * MICROS_PER_DAY) return null;
    try {
      const [one, other] = [earliest, latest].map(({ text, wallClock }) => this.sink.clock.parse(text) - wallClock);
      return one === other ? (one ?? null) : null;
    } catch (error) {
      if (error instanceof ValueError) return null;
      throw error;
    }
  }

  /** A numbered row that comes twice is skipped. No row has a twin within reach if the times rise for that far on both sides. */
  private async hasNoTwins({ numbered, earliest, latest }: Scan, shift: Micros): Promise<boolean> {
    if (numbered === 0) return true;
    const next = await this.pieces[0]?.scan;
    const goesOn = next && next.numbered >= 2 * NEAR_ROWS && next.earliest.wallClock >= latest.wallClock;
    return goesOn === true && earliest.wallClock + shift >= this.sink.tally.last;
  }

  private take(text: string, { starts, quotes, isInRise }: Scan, shift: Micros): void {
    const { reader, sink } = this;
    const { names, series, firm } = quotes;
    const known = names.map((name) => this.series.get(name));
    const isFirm = names.map((name) => this.firms.has(name));
    let [next, taken] = [0, 0];
    for (let place = 0; place < isInRise.length; place++) {
      const at = next < quotes.count && quotes.place[next] === place ? next++ : -1;
      const ownSeries = at < 0 ? -1 : (series[at] as number);
      const ownFirm = at < 0 ? NO_FIRM : (firm[at] as number);
      const root =
        at >= 0 && isInRise[place] && (ownFirm === NO_FIRM || isFirm[ownFirm]) ? known[ownSeries]?.class : undefined;
      if (root === undefined || ((quotes.seq[at] as number) >= 0 && !reader.repeats.letBy())) {
        const message = reader.readLine(text.slice(starts[place], (starts[place + 1] as number) - 1));
        if (at < 0 || !message) continue;
        this.learn(message, names[ownSeries] as string, names[ownFirm]);
        known[ownSeries] = this.series.get(names[ownSeries] as string);
        if (ownFirm !== NO_FIRM) isFirm[ownFirm] = this.firms.has(names[ownFirm] as string);
        continue;
      }
      copyQuote(quotes, at, quotes, taken);
      series[taken] = ownSeries;
      firm[taken] = ownFirm;
      quotes.ts[taken] = (quotes.ts[taken] as number) + shift;
      quotes.seq[taken] = Math.max(quotes.seq[taken] as number, 0);
      quotes.line[taken] = ++reader.line;
      reader.controls.countQuote(quotes.bidSize[taken] as number, quotes.askSize[taken] as number);
      sink.passQuote(quotes, taken++, root);
    }
    // A series is given as it was read, after the names as they are written.
    const classes = names.map(() => '');
    const places = known.map((one) => (one && classes.push(one.class) ? names.push(one.series) - 1 : -1));
    for (let at = 0; at < taken; at++) series[at] = places[series[at] as number] as number;
    quotes.count = taken;
    sink.takeQuotes({ columns: quotes, classes });
  }

  /** Not a firm that could be one number written two ways, nor a series that has two classes: each line of those is remarked on. */
  private learn(message: Message, series: string, firm: string | undefined): void {
    if (!isPlainQuote(message)) return;
    if (this.sink.tally.classOf(message.series) === message.class)
      this.series.set(series, { series: message.series, class: message.class });
    if (message.type === 'quote' && message.firm === firm && firm.charAt(0) > '9') this.firms.add(firm);
  }
}
