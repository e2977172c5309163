import { formatCount, messageOf } from '#base';
import type { Message } from '#market';
import { isRowType } from '../fields/field-names.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import type { TableOptions } from '../options/reading-options.js';
import { Controls } from '../rows/controls.js';
import { Repeats } from '../rows/repeats.js';
import { watchRows, type SeenSoFar } from '../rows/stages.js';
import { mayOpenStatement, statementIn, statementOfObject } from '../rows/statement.js';
import type { Sink } from '../sink.js';
import type { Peeked } from '../text/peek.js';
import { JsonValues } from './json-values.js';
import { PlainQuotes, type LineReader } from './plain-quotes.js';
import type { Values } from './row.js';

export async function readJsonLines(
  { head, all }: Peeked<string>,
  sink: Sink,
  options: TableOptions,
  seen: SeenSoFar,
): Promise<void> {
  watchRows(sink, seen, options);
  const lineEnd = head.includes('\r') && !head.includes('\n') ? '\r' : '\n';
  const reader = new JsonLinesReader(lineEnd, options, sink);
  const { columns } = sink.listener;
  // These options have every row looked at.
  if (columns && lineEnd === '\n' && options.equalTimes !== 'bottom-up' && options.repeatedRows !== 'drop')
    await new PlainQuotes(reader, sink, columns.spread).read(all);
  else {
    for await (const text of all) {
      reader.write(text);
      await sink.listener.pause();
    }
  }
  reader.end();
}

class JsonLinesReader implements LineReader {
  line = 0;
  /** The line in progress; `null` once it is past the limit and is being skipped. */
  private partial: string | null = '';
  private readonly values: JsonValues;
  readonly controls: Controls;
  readonly repeats: Repeats;

  constructor(
    private readonly lineEnd: '\n' | '\r',
    options: TableOptions,
    private readonly sink: Sink,
  ) {
    this.values = new JsonValues(options, sink.tally);
    this.controls = new Controls(sink);
    this.repeats = new Repeats(sink, options.repeatedRows);
  }

  get isAtLineStart(): boolean {
    return this.partial === '';
  }

  write(text: string): void {
    let from = 0;
    for (let end = text.indexOf(this.lineEnd); end >= 0; end = text.indexOf(this.lineEnd, from)) {
      this.extend(text.slice(from, end));
      this.endLine();
      from = end + 1;
    }
    this.extend(text.slice(from));
  }

  readLine(text: string): Message | null {
    this.extend(text);
    this.endLine();
    const { latest } = this.sink;
    return latest?.line === this.line ? latest : null;
  }

  end(): void {
    if (this.partial !== '') this.endLine();
    this.controls.endPart();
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
      const statement = mayOpenStatement(json) && !/["}]/.test(json) ? statementIn([json]) : null;
      if (statement) this.controls.take({ line: this.line, raw: json }, statement);
      else this.refuse(this.line, json, `not valid JSON (${messageOf(error)})`);
      return;
    }
    if (typeof values === 'object' && values !== null && !Array.isArray(values)) {
      this.take(values as Values, json);
    } else {
      this.refuse(this.line, json, 'a line must hold one JSON object');
    }
  }

  private take(values: Values, raw: string): void {
    const { line, controls } = this;
    const statement = isRowType(values.type) ? null : statementOfObject(values, raw);
    if (statement) {
      controls.take({ line, raw }, statement);
      return;
    }
    controls.count(values);
    this.values.mend(values, line);
    this.repeats.take({ line, values, raw });
  }

  private refuse(line: number, raw: string, message: string): void {
    this.controls.count({});
    this.sink.take({ line, values: {}, raw, faults: [{ field: null, message }] });
  }
}
