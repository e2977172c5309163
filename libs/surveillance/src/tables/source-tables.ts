import { groupBy } from '#base';
import { parseRef, presentMessage, refOf, type Message, type MessageRef } from '#market';
import type { Store } from '#store';
import type { Table } from '#tables';

/** Each once, file by file. A withdrawn file's are still there. */
export async function messagesNamed(store: Store, refs: Iterable<MessageRef>): Promise<Message[]> {
  const found: Message[] = [];
  for (const [source, its] of groupBy([...new Set(refs)].map(parseRef), (ref) => ref.source))
    for await (const message of store.lines.messages(
      source,
      its.map(({ line }) => [line, line]),
    ))
      found.push(message);
  return found;
}

/** Stored messages, and the files that they came in. */
export async function sourceTables(store: Store, messages: readonly Message[], title: string): Promise<Table[]> {
  const time = await store.journal.time();
  const { imports, withdrawals } = await store.journal.changes();
  const mark = (id: number): string => (withdrawals.some(({ importId }) => importId === id) ? ' (withdrawn)' : '');
  const rows = messages.map((message) => {
    const { ts, type, ...fields } = presentMessage(message, time);
    return [
      refOf(message),
      String(ts),
      `${String(type)}${mark(message.source)}`,
      JSON.stringify(fields).replaceAll(',"', ', "'),
    ];
  });
  const sources = new Set(messages.map(({ source }) => source));
  const files = imports.filter(({ id }) => sources.has(id));
  return [
    {
      name: 'Messages',
      title,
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
      rows: files.map(({ id, fileName, fileSha256 }) => [id, `${fileName}${mark(id)}`, fileSha256]),
    },
  ];
}
