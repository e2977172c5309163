import { counted, describeActor, formatCount, listed, NotFoundError, printable } from '#base';
import { describeProblem } from '#intake';
import { parseRef, presentMessage, refOf, type BadLine } from '#market';
import { findImport, listImports, type FullImport, type ListedImport } from '#replay';
import type { Store } from '#store';
import type { Fact } from '#tables';
import { withStore } from '../database.js';
import { readingNotes } from '../terminal/check-text.js';
import { write, writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { clock, renderFacts, renderTable } from '../terminal/tables.js';

const LONGEST_LINE_SHOWN = 200;

export function imports(id: number | undefined, { json }: JsonOptions): Promise<void> {
  return withStore(async (store) => {
    if (id === undefined) {
      const all = await listImports(store);
      return json ? writeJson(all) : writeSections([importsTable(all)]);
    }
    const one = await findImport(store, id);
    if (!json) return showImport(store, one);
    const badLines: BadLine[] = [];
    for await (const line of store.lines.quarantined(id)) badLines.push(line);
    return writeJson({ ...one, badLines });
  });
}

function daysOf({ firstDay, lastDay }: ListedImport): string {
  return [...new Set([firstDay, lastDay])].join(' to ');
}

function importsTable(all: readonly ListedImport[]): string {
  return renderTable({
    name: 'Imports',
    title: 'Imports',
    note: 'Repeats are messages that an earlier standing import holds too. They count once.',
    columns: [
      { header: 'Import', kind: 'item' },
      ...['File', 'State', 'Days'].map((header) => ({ header, kind: 'text' }) as const),
      ...['Messages', 'Repeats', 'Quarantined'].map((header) => ({ header, kind: 'count' }) as const),
    ],
    rows: all.map((one) => [one.id, one.file, one.state, daysOf(one), one.messages, one.repeats, one.quarantined]),
  });
}

async function showImport(store: Store, one: FullImport): Promise<void> {
  const { withdrawal: gone } = one;
  const replaced = gone && gone.replacedBy.length > 0 ? `, for import ${listed(gone.replacedBy.map(String))}` : '';
  const facts: Fact[] = [
    ['File', `${one.file} (${one.format}${one.synthetic ? ', synthetic' : ''})`],
    ['SHA-256', one.sha256],
    ['Stored', `${clock(one.at)}, by ${describeActor(one.by)}`],
    ['Messages', `${formatCount(one.messages)}, of ${daysOf(one)}; ${counted(one.repeats, 'repeat')}`],
    [
      'State',
      gone ? `${one.state} ${clock(gone.at)}${replaced}, by ${describeActor(gone.by)}: ${gone.reason}` : one.state,
    ],
    ['Quarantined', counted(one.quarantined, 'line')],
  ];
  const notes = one.account ? readingNotes(one.file, one.account) : [];
  await writeSections([`Import ${one.id}\n${renderFacts(facts)}`, notes.join('\n')]);
  for await (const { line, text, problems } of store.lines.quarantined(one.id)) {
    const said = problems.map((problem) => describeProblem({ file: one.file, line, ...problem }));
    await write(`\n${said.join('\n')}\n  ${printable(text.slice(0, LONGEST_LINE_SHOWN))}\n`);
  }
}

export function messages(names: readonly string[], { bare }: { readonly bare?: boolean }): Promise<void> {
  const ranges = names.map((name) => {
    const [, first = name, last] = /^(\d+:\d+)-(\d{1,15})$/.exec(name) ?? [];
    const { source, line } = parseRef(first);
    return { name, source, lines: [line, Math.max(line, Number(last ?? line))] as const };
  });
  return withStore(async (store) => {
    const time = await store.journal.time();
    for (const { name, source, lines } of ranges) {
      let found = 0;
      for await (const message of store.lines.messages(source, [lines])) {
        found += 1;
        await write(`${bare ? '' : `${refOf(message)}  `}${JSON.stringify(presentMessage(message, time))}\n`);
      }
      if (found === 0) throw new NotFoundError(`No message is stored as ${name}. gavel imports lists the files.`);
    }
  });
}
