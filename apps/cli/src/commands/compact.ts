import { counted, listed } from '#base';
import { withStore } from '../database.js';
import { megabytes, writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

export async function compact({ json }: JsonOptions): Promise<void> {
  const done = await withStore((store) => withProgress((onProgress) => store.compactor.run(onProgress)));
  if (json) return writeJson(done);
  const { rows, bytes, bytesBefore, unshrunk } = done;
  return writeSections([
    `${rows === 0 ? 'Nothing was left to pack.' : `Packed the blocks of ${counted(rows, 'message and event row')}.`} ` +
      `The database takes ${megabytes(bytes)}, and took ${megabytes(bytesBefore)}.`,
    unshrunk.length > 0
      ? `The room of ${listed(unshrunk)} could not be given back, as happens during a backup or another long reading, or when the disk is nearly full. Run this again later.`
      : '',
  ]);
}
