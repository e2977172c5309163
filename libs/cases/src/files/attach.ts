import { readFile, stat } from 'node:fs/promises';
import { codeOf, ConflictError, InputError, messageOf, printable, statement, sumOf, type Actor } from '#base';
import { sha256Of } from '#packs';
import type { Store } from '#store';
import { changingCase } from '../change-case.js';
import { presentCase } from '../read-cases.js';

export const MOST_ATTACHMENT_MB = 20;
/** A pack holds them all, and is put together in memory. */
export const MOST_MB_IN_CASE = 200;
const LONGEST_NAME = 255;

export interface Attaching {
  readonly name: string;
  /** Where each file is, and what it is called. */
  readonly files: readonly { readonly path: string; readonly name: string }[];
  readonly actor: Actor;
}

/** All of them, or none. */
export async function attachFiles(store: Store, { name, files, actor }: Attaching): Promise<void> {
  const time = await store.journal.time();
  const sizes = await Promise.all(files.map(sizeOf));
  await changingCase(store, name, undefined, async (history) => {
    const attached = (): ReturnType<typeof presentCase>['files'] =>
      presentCase(history, time).files.filter(({ kind, removed }) => kind === 'attachment' && !removed);
    if (sumOf([...attached().map(({ bytes }) => bytes), ...sizes], Number) > MOST_MB_IN_CASE * 2 ** 20)
      throw new InputError(`A case's attachments may have ${MOST_MB_IN_CASE} MiB in all. Nothing was attached.`);
    for (const one of files) {
      const content = await readFile(one.path).catch(unreadable(one.name));
      const called = statement("A file's name", one.name, LONGEST_NAME).replace(/\s/g, ' ');
      const file = { kind: 'attachment', name: called, bytes: content.length, sha256: sha256Of(content) } as const;
      const same = attached().find(({ sha256 }) => sha256 === file.sha256);
      if (same)
        throw new ConflictError(`${called} has the same content as the attachment ${same.name}. Nothing was attached.`);
      await history.append({ action: 'attached', actor, details: { file }, files: new Map([['', content]]) });
    }
  });
}

async function sizeOf({ path, name }: Attaching['files'][number]): Promise<number> {
  const found = await stat(path).catch(unreadable(name));
  const why = !found.isFile()
    ? 'is not a file'
    : found.size === 0
      ? 'is empty'
      : found.size > MOST_ATTACHMENT_MB * 2 ** 20
        ? `has more than ${MOST_ATTACHMENT_MB} MiB`
        : null;
  if (why !== null) throw new InputError(`${printable(name)} ${why}. Nothing was attached.`);
  return found.size;
}

const unreadable =
  (name: string) =>
  (error: unknown): never => {
    const why = { ENOENT: 'there is no such file', EACCES: 'permission denied' }[codeOf(error) ?? ''];
    throw new InputError(`Cannot read ${printable(name)}: ${why ?? messageOf(error)}.`);
  };
