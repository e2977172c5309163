import { describeActor, groupBy } from '#base';
import { monthName, parseRef, presentMessage, type ExchangeTime } from '#market';
import type { Store } from '#store';
import { Book, type Cell, type Fact, type Table } from '#tables';
import type { FullFlag } from '../flags/flag.js';
import { evidenceTables, flagFacts, historyTable, instanceTable } from './flag-tables.js';

const NOT_A_FINDING =
  'A flag asks for review under Rule 4.1. It is not a finding. This workbook names member firms and their trading, and is confidential.';

/** Everything that enforcement needs to check a flag without Gavel, down to the stored messages. */
export async function renderEvidence(store: Store, flag: FullFlag): Promise<Buffer> {
  const { synthetic, sentence } = flag.evidence;
  const book = await Book.open({ title: `Flag ${flag.id}`, period: monthName(flag.month), synthetic });
  const { cover } = book;
  const isReferred = flag.status === 'referred';
  cover.title(
    isReferred ? 'Referral to enforcement' : 'Evidence for review: not referred',
    `Flag ${flag.id}`,
    synthetic ? 'Synthetic data: no real firm did this' : null,
  );
  cover.heading('What was seen');
  cover.paragraph(sentence, false);
  cover.section('The flag', flagFacts(flag));
  const decisions = flag.history.flatMap(({ action, by, at, note }): Fact[] =>
    by && ['escalated', 'referred', 'dismissed'].includes(action)
      ? [
          [
            `${action.charAt(0).toUpperCase()}${action.slice(1)}`,
            `${at.slice(0, 10)}, by ${describeActor(by)}${note === null ? '' : `: ${note}`}`,
          ],
        ]
      : [],
  );
  if (decisions.length > 0) cover.section('Decisions', decisions);
  cover.heading('Confidential');
  cover.paragraph(NOT_A_FINDING, false);
  book.add([...evidenceTables(flag), instanceTable(flag)], 'blue');
  book.add([historyTable(flag)], 'green');
  book.add(await sourceTables(store, flag, await store.journal.time()), 'grey');
  return book.bytes();
}

async function sourceTables(store: Store, { evidence }: FullFlag, time: ExchangeTime): Promise<Table[]> {
  const refs = [...new Set(evidence.instances.flatMap(({ messages }) => messages))].map(parseRef);
  const byImport = groupBy(refs, ({ source }) => source);
  const rows: Cell[][] = [];
  for (const [source, its] of byImport) {
    for await (const message of store.lines.messages(
      source,
      its.map(({ line }) => [line, line]),
    )) {
      const { ts, type, ...fields } = presentMessage(message, time);
      rows.push([
        `${source}:${message.line}`,
        String(ts),
        String(type),
        JSON.stringify(fields).replaceAll(',"', ', "'),
      ]);
    }
  }
  const files = (await store.journal.changes()).imports.filter(({ id }) => byImport.has(id));
  return [
    {
      name: 'Messages',
      title: 'The stored messages behind the instances',
      note: 'In exchange time. Each is named by its import and its line in that file.',
      columns: [
        { header: 'Message', kind: 'text' },
        { header: 'Time', kind: 'time' },
        { header: 'Type', kind: 'text' },
        { header: 'Fields', kind: 'text', width: 100 },
      ],
      rows,
      long: true,
    },
    {
      name: 'Files',
      title: 'Source files',
      note: '',
      columns: [
        { header: 'Import', kind: 'item' },
        { header: 'File', kind: 'text' },
        { header: 'SHA-256', kind: 'text', width: 70 },
      ],
      rows: files.map(({ id, fileName, fileSha256 }) => [id, fileName, fileSha256]),
    },
  ];
}
