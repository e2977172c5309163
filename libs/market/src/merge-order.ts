import type { Envelope, Message } from './messages.js';

/** The one order in which messages reach the engine. */
export function compareMessages(a: Envelope, b: Envelope): number {
  return a.ts - b.ts || a.seq - b.seq || a.source - b.source || a.line - b.line;
}

/**
 * Finds, in merged messages, those that an earlier file already holds. A message counts as many
 * times as the file that holds it most often, so overlapping files count once and a file's own
 * twins all count.
 */
export class RepeatFilter {
  /** The instant's first file, whose messages need no comparing unless another file follows. */
  private firstFile: Message[] = [];
  private admitted: Map<string, number> | null = null;
  private inThisFile = new Map<string, number>();
  private previous: Message | null = null;

  isRepeat(message: Message): boolean {
    const previous = this.previous;
    this.previous = message;
    if (previous?.ts !== message.ts || previous.seq !== message.seq) {
      this.firstFile = [message];
      this.admitted = null;
      return false;
    }
    if (previous.source !== message.source) {
      this.admitted ??= tally(this.firstFile);
      this.inThisFile = new Map();
    }
    if (this.admitted === null) {
      this.firstFile.push(message);
      return false;
    }
    const key = contentOf(message);
    const copies = increment(this.inThisFile, key);
    if (copies <= (this.admitted.get(key) ?? 0)) return true;
    this.admitted.set(key, copies);
    return false;
  }
}

function contentOf(message: Message): string {
  // One file may say more of a trade than another, and it is still the same trade.
  if (message.type === 'recorded_trade')
    return JSON.stringify([message.series, message.price, message.qty, message.buy, message.sell]);
  return JSON.stringify({ ...message, source: 0, line: 0 });
}

function tally(messages: readonly Message[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const message of messages) increment(counts, contentOf(message));
  return counts;
}

function increment(counts: Map<string, number>, key: string): number {
  const count = (counts.get(key) ?? 0) + 1;
  counts.set(key, count);
  return count;
}
