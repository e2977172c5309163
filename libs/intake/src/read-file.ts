import { ValueError } from '#base';
import type { ExchangeTime } from '#market';
import type { FileAccount } from './account.js';
import { clockOf } from './clock.js';
import { readFixLog } from './fix/fix-log.js';
import { csvTable } from './formats/csv.js';
import { isZip, textFormat } from './formats/detect.js';
import { readJsonLines } from './formats/json-lines.js';
import type { InputFile } from './input-file.js';
import { optionsFor, type FileOptions, type ReadingOptions } from './options/reading-options.js';
import { StopError } from './problems.js';
import { Sink, type Listener } from './sink.js';
import { readTable } from './table/read-table.js';
import { decode } from './text/decode.js';
import { peek } from './text/peek.js';

/** How much text a file's format, delimiter and header are told by. */
const HEAD_LENGTH = 256 * 1024;

export interface Reading {
  readonly time: ExchangeTime;
  readonly options: ReadingOptions;
  readonly source: number;
}

/** Reads one file of any format to its end, or to a fault that leaves the rest unreadable. */
export async function readFile(file: InputFile, reading: Reading, listener: Listener): Promise<FileAccount> {
  const { time, options, source } = reading;
  const sink = new Sink(time, clockOf(time, options), source, listener);
  try {
    await readContent(file, optionsFor(options, file.name), sink);
    sink.finish();
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    const { line = null, field = null } = error instanceof StopError ? error : {};
    listener.complain(line, field, error.message);
  }
  await listener.pause();
  const { tally } = sink;
  const { total, skipped, format } = tally.account(time);
  if (total > 0 && skipped === total) tally.warn('everything in it was skipped, so it adds nothing to the record');
  if (options.mappings?.length && format !== null && tally.layout.mapping === undefined) {
    tally.warn('no mapping applies to this file, so it was read without one');
  }
  return tally.account(time);
}

async function readContent(file: InputFile, options: FileOptions, sink: Sink): Promise<void> {
  const { tally } = sink;
  const content = await file.content();
  tally.gzip = content.gzip;
  try {
    if (isZip(content.head)) {
      tally.format = 'xlsx';
      const { workbookTable } = await import('./xlsx/workbook-table.js');
      await readTable(await workbookTable(content.all, options.table, tally), options.table, sink);
      return;
    }
    const text = await peek(decode(content, options.encoding, tally), HEAD_LENGTH, (parts) => parts.join(''));
    tally.format = textFormat(text.head, options.table);
    if (tally.format === 'jsonl') await readJsonLines(text, sink);
    else if (tally.format === 'fix') await readFixLog(text, options.fix, sink);
    else
      await readTable(
        csvTable(text, () => textAhead(file, text.head, options), options.table, tally),
        options.table,
        sink,
      );
  } finally {
    await content.close();
  }
}

/** The file's text from its start once more. Of a pipe, only the lines that were first looked at can be had again. */
async function* textAhead(file: InputFile, head: string, { encoding }: FileOptions): AsyncGenerator<string> {
  if (file.size !== null) yield* decode(await file.contentAhead(), encoding, { encoding: null, warn: () => undefined });
  else if (head.length < HEAD_LENGTH) yield head;
  else yield head.slice(0, Math.max(0, head.lastIndexOf('\n', HEAD_LENGTH), head.lastIndexOf('\r', HEAD_LENGTH)));
}

/** An empty file is far more often a failed transfer than a quiet day, and one with no good line is the wrong file. */
export function whyEmpty({ used, skipped, bad }: FileAccount): string | null {
  if (used > 0) return null;
  if (bad > 0) return 'holds no good line';
  return skipped > 0 ? null : 'holds no messages';
}
