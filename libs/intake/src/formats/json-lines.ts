import { formatCount, messageOf } from '#base';
import { MAX_LINE_LENGTH } from '../limits.js';
import type { Sink } from '../sink.js';
import type { Peeked } from '../text/peek.js';
import type { Values } from './row.js';

export async function readJsonLines({ head, all }: Peeked<string>, sink: Sink): Promise<void> {
  const reader = new JsonLinesReader(head.includes('\r') && !head.includes('\n') ? '\r' : '\n', sink);
  for await (const text of all) {
    reader.write(text);
    await sink.listener.pause();
  }
  reader.end();
}

class JsonLinesReader {
  private line = 0;
  /** The line in progress; `null` once it is past the limit and is being skipped. */
  private partial: string | null = '';

  constructor(
    private readonly lineEnd: '\n' | '\r',
    private readonly sink: Sink,
  ) {}

  write(text: string): void {
    let from = 0;
    for (let end = text.indexOf(this.lineEnd); end >= 0; end = text.indexOf(this.lineEnd, from)) {
      this.extend(text.slice(from, end));
      this.endLine();
      from = end + 1;
    }
    this.extend(text.slice(from));
  }

  end(): void {
    if (this.partial !== '') this.endLine();
  }

  private endLine(): void {
    const text = this.partial;
    this.line += 1;
    this.partial = '';
    if (text !== null) this.parse(text);
  }

  private extend(text: string): void {
    if (this.partial === null) return;
    this.partial += text;
    if (this.partial.length <= MAX_LINE_LENGTH) return;
    const kept = this.partial.slice(0, MAX_LINE_LENGTH);
    this.partial = null;
    this.refuse(this.line + 1, kept, `the line is longer than ${formatCount(MAX_LINE_LENGTH)} characters`);
  }

  private parse(text: string): void {
    // Files joined end to end carry their byte-order marks with them, and `trim` takes those too.
    const json = text.trim();
    if (json === '') {
      this.sink.tally.otherLine('empty');
      return;
    }
    let values: unknown;
    try {
      values = JSON.parse(json);
    } catch (error) {
      this.refuse(this.line, json, `not valid JSON (${messageOf(error)})`);
      return;
    }
    if (typeof values === 'object' && values !== null && !Array.isArray(values)) {
      this.sink.take({ line: this.line, values: values as Values, raw: json });
    } else {
      this.refuse(this.line, json, 'a line must hold one JSON object');
    }
  }

  private refuse(line: number, raw: string, message: string): void {
    this.sink.take({ line, values: {}, raw, faults: [{ field: null, message }] });
  }
}
