import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { MANIFEST, SUMS, sumsOf } from './manifest.js';

/** In bytes, with room for a number in front: many systems stop at 255. */
const LONGEST_NAME = 150;

/** The same files give the same bytes: nothing is compressed, and no clock or zone is read. */
export function zipPack(manifest: Buffer, files: ReadonlyMap<string, Buffer>): Promise<Buffer> {
  const zip = new ZipFile();
  const options = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, compress: false, mode: 0o100600 };
  for (const [path, content] of new Map([[MANIFEST, manifest], [SUMS, sumsOf(manifest)], ...files]))
    zip.addBuffer(content, path, options);
  zip.end();
  return buffer(zip.outputStream);
}

/** A name that any system can save, and that leads into no other folder. A long one keeps its end. */
export function plainFileName(name: string): string {
  const letters = Array.from(name.replace(/[^\p{L}\p{M}\p{N} ._()-]+/gu, '_'));
  while (Buffer.byteLength(letters.join('')) > LONGEST_NAME) letters.splice(letters.length >> 1, 1);
  return letters.join('').replace(/^[. -]+|[. ]+$/g, '') || 'file';
}
