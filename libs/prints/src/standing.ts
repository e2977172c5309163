import { DiskSorter } from '#intake';
import { CANCEL } from './codes.js';
import type { Print } from './print.js';

/** What the figures need of a print. */
export type Counted = Pick<Print, 'exchange' | 'price' | 'size' | 'bid' | 'ask' | 'condition'>;

export interface LeftOut {
  /** Prints that were taken back, and cancels whose print is not in the files. */
  cancelled: number;
  /** Rows that another file has too. */
  repeats: number;
}

/**
 * The trade's terms; when it was, and what else tells it from its twins; which file and side the row
 * is from; and the rest.
 */
type Entry = readonly [terms: string, instant: string, copy: string, isCancelled: boolean, print: Counted];

const order = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/**
 * Finds the prints that stand, in bounded memory. Sorted by their terms and then latest first, the
 * copies of a print are neighbours, and a cancel comes before the print that it takes back.
 */
export class StandingPrints {
  readonly leftOut: LeftOut = { cancelled: 0, repeats: 0 };
  private readonly sorter = new DiskSorter<Entry>((a, b) => order(a[0], b[0]) || order(b[1], a[1]));

  add(file: number, prints: readonly Print[]): void {
    this.sorter.add(
      prints.map(
        ({ day, series, time, sequence, side, isCancelled, exchange, price, size, bid, ask, condition }): Entry => {
          // The two sides of a trade have one id, and may differ in all else. With no day, nothing can be told to be a copy.
          const detail = side === '' ? `${Number(condition === CANCEL)} ${sequence} ${bid} ${ask} ${condition}` : '';
          const terms = `${day || `file ${file}`} ${series} ${exchange} ${price} ${size}`;
          const print = { exchange, price, size, bid, ask, condition };
          return [terms, side === '' ? `${time} ${detail}` : sequence, `${file} ${side}`, isCancelled, print];
        },
      ),
    );
  }

  *[Symbol.iterator](): Generator<readonly [print: Counted, times: number]> {
    const { leftOut } = this;
    let [terms, cancels] = ['', 0];
    for (const { entry, times, rows } of alike(this.sorter.sorted())) {
      const [its, , , isCancelled, print] = entry;
      if (its !== terms) [terms, cancels] = [its, 0];
      leftOut.repeats += rows - times;
      if (isCancelled || print.condition === CANCEL) {
        leftOut.cancelled += times;
        if (!isCancelled) cancels += times;
        continue;
      }
      const takenBack = Math.min(cancels, times);
      cancels -= takenBack;
      if (times > takenBack) yield [print, times - takenBack];
    }
  }

  close(): void {
    this.sorter.close();
  }
}

interface Alike {
  entry: Entry;
  /** How often the file that has it most often has it, and how often all of them do. */
  readonly times: number;
  readonly rows: number;
}

function* alike(entries: Iterable<Entry>): Generator<Alike> {
  let first: Entry | null = null;
  const copies = new Map<string, number>();
  for (const entry of entries) {
    if (first && (first[0] !== entry[0] || first[1] !== entry[1])) {
      yield summed(first, copies);
      first = null;
      copies.clear();
    }
    // A resting order that an auction fills is a book trade on its own side only. A later download may show a cancel.
    if (!first || entry[3] || (!first[3] && first[4].condition === 'AUTO')) first = entry;
    copies.set(entry[2], (copies.get(entry[2]) ?? 0) + 1);
  }
  if (first) yield summed(first, copies);
}

function summed(entry: Entry, copies: ReadonlyMap<string, number>): Alike {
  const byFile = new Map<number, number>();
  for (const [copy, count] of copies) byFile.set(parseInt(copy), Math.max(count, byFile.get(parseInt(copy)) ?? 0));
  const counts = [...byFile.values()];
  return { entry, times: Math.max(...counts), rows: counts.reduce((a, b) => a + b) };
}
