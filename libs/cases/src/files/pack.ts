import { describeActor, sumOf, type Actor } from '#base';
import { presentMessage, refOf } from '#market';
import { MANIFEST, packedFile, plainFileName, sha256Of, writeManifest } from '#packs';
import type { Store } from '#store';
import { renderEvidence } from '#surveillance';
import { toCsv } from '#tables';
import { changingCase } from '../change-case.js';
import { executionTable, renderCase } from '../tables/case-workbook.js';
import { gatherEvidence } from './evidence.js';
import { attachmentPath } from './stored-files.js';

const json = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);

/** Stores a pack with the case, so that it is the same whenever it is asked for. Gives its number among the case's files. */
export async function makePack(store: Store, name: string, actor: Actor): Promise<number> {
  const [evidence, time] = [await gatherEvidence(store, name, 'outcome'), await store.journal.time()];
  const { case: one, flags, laterFlags, stories, executions, messages, withdrawn, synthetic } = evidence;
  const files = new Map([
    ['case.xlsx', await renderCase(store, evidence)],
    ['case.json', json(one)],
  ]);
  for (const flag of [...flags, ...laterFlags]) {
    const path = `flags/${flag.id}${laterFlags.includes(flag) ? '-later' : ''}`;
    files.set(`${path}.xlsx`, await renderEvidence(store, flag)).set(`${path}.json`, json(flag));
  }
  for (const [at, [ref, story]] of [...stories].entries())
    files.set(`auctions/${at + 1}-${plainFileName(ref)}.json`, json(story));
  const { columns, rows } = executionTable(executions, time);
  files.set('executions.csv', Buffer.from(toCsv([columns.map(({ header }) => header), ...rows])));
  const lines = messages.map(
    (message) =>
      `${JSON.stringify({ name: refOf(message), withdrawn: withdrawn.has(message.source) || undefined, message: presentMessage(message, time) })}\n`,
  );
  files.set('messages.jsonl', Buffer.from(lines.join('')));

  const listed = [
    ...[...files].map(([path, content]) => packedFile(path, content)),
    ...one.files
      .filter(({ kind, removed }) => kind !== 'pack' && !removed)
      .map((file) => ({ path: attachmentPath(file.version, file), bytes: file.bytes, sha256: file.sha256 })),
  ];
  const about = {
    case: one.name,
    caseVersion: one.version,
    madeAt: time.formatDate(new Date()),
    madeBy: describeActor(actor),
    synthetic,
  };
  const manifest = writeManifest(`Evidence of case ${one.name}`, about, listed);
  const file = {
    kind: 'pack',
    name: `${one.name}-${one.outcome === 'referral' ? 'referral' : 'evidence'}-${one.version + 1}.zip`,
    bytes: sumOf(listed, ({ bytes }) => bytes),
    sha256: sha256Of(manifest),
  } as const;
  return changingCase(store, name, one.version, async (history) => {
    const entry = await history.append({
      action: 'evidence pack made',
      actor,
      details: { file },
      files: files.set(MANIFEST, manifest),
    });
    return entry.version;
  });
}
