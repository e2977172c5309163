import { lstat, writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { counted, InputError } from '#base';
import { attachFiles, makePack, makeRequest, readCase, readCaseFile, type MemberRequest } from '#cases';
import type { Store } from '#store';
import { withStore } from '../database.js';
import { commandLineActor, type ActingOptions } from '../environment.js';
import { checkWritable, PRIVATE_FILE, writeWhole } from '../output-file.js';
import { writeSections } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

interface Saving extends ActingOptions {
  readonly out: string;
}

export function attach(name: string, paths: readonly string[], options: ActingOptions): Promise<void> {
  const [files, actor] = [paths.map((path) => ({ path, name: basename(path) })), commandLineActor(options)];
  return withStore(async (store) => {
    await attachFiles(store, { name, files, actor });
    const one = await readCase(store, name);
    await writeSections([
      `Attached ${counted(files.length, 'file')} to case ${one.name}, which is at version ${one.version}.`,
    ]);
  });
}

export function pack(name: string, options: Saving): Promise<void> {
  const actor = commandLineActor(options);
  return saving(name, options, (store) =>
    withProgress((onProgress) => {
      onProgress({ stage: 'Gathering the evidence', messages: null, share: null });
      return makePack(store, name, actor);
    }),
  );
}

export function request(name: string, options: Saving & Omit<MemberRequest, 'name' | 'actor'>): Promise<void> {
  const actor = commandLineActor(options);
  return saving(name, options, (store) => makeRequest(store, { ...options, name, actor }));
}

export function save(name: string, version: number, options: Saving): Promise<void> {
  return saving(name, options, () => Promise.resolve(version));
}

async function saving(name: string, { out }: Saving, make: (store: Store) => Promise<number>): Promise<void> {
  if (await lstat(out).catch(() => null)) throw new InputError(`${out} exists already, and is left as it is`);
  await checkWritable(out);
  await withStore(async (store) => {
    const version = await make(store);
    const file = await readCaseFile(store, name, version);
    await writeWhole(out, (temporary) => writeFile(temporary, file.content, PRIVATE_FILE));
    await writeSections([`Wrote file ${version} of the case, ${file.name}, to ${resolve(out)}`]);
  });
}
