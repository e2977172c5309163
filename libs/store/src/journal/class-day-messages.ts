import { createHash, type Hash } from 'node:crypto';
import { RepeatFilter, type Message, type QuoteMessage } from '#market';
import type { MessageBatch } from '../blocks/message-merge.js';
import { CopyBytes } from '../rows/copy-bytes.js';
import { contentOf, decodeMessage, writeQuoteMessage } from '../rows/message-rows.js';

/** One serves every class-day, since it is emptied after each batch. */
const content = new CopyBytes(0);

/** What one class's engine is to see on one day: its own messages and those for every class. It is gone through once. */
export abstract class ClassDayMessages {
  /** By import: the class's own messages that an earlier one had already supplied. */
  readonly repeats: Record<string, number> = {};
  /** Known by the first batch. */
  hasRecordedTrades = false;
  private readonly digest: Hash = createHash('sha256');
  private readonly filter = new RepeatFilter();

  constructor(private readonly root: string) {}

  /** In merge order, a batch at a time. */
  abstract batches(): AsyncIterable<Message[]> | Iterable<Message[]>;

  /** Of the messages given out, whichever files they came from. */
  contentDigest(): string {
    return this.digest.copy().digest('hex');
  }

  protected admit({ messages, rows }: MessageBatch): Message[] {
    const admitted: Message[] = [];
    messages.forEach((message, at) => {
      if (this.filter.isRepeat(message)) {
        if (message.class === this.root) this.repeats[message.source] = (this.repeats[message.source] ?? 0) + 1;
        return;
      }
      admitted.push(message);
      const row = rows[at];
      if (row) content.text(`${contentOf(row)}\n`);
      else writeQuoteMessage(content, message as QuoteMessage);
    });
    this.digest.update(content.take());
    return admitted;
  }

  /** The same for rows that `decodeMessage` reads. */
  protected admitRows(rows: string[]): Message[] {
    return this.admit({ messages: rows.map(decodeMessage), rows });
  }
}
