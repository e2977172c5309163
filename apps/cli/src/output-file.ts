import { randomBytes } from 'node:crypto';
import { access, constants, rename, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { codeOf, InputError, messageOf } from '#market';

/** Refuses a place that cannot be written, before the long work that would be lost. */
export async function checkWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => null);
  if (existing && !existing.isFile()) throw new InputError(`Cannot write ${path}: it is not a regular file`);
  await access(dirname(resolve(path)), constants.W_OK | constants.X_OK).catch((error: unknown) => {
    const why = { ENOENT: 'its folder does not exist', EACCES: 'permission denied' }[codeOf(error) ?? ''];
    throw new InputError(`Cannot write ${path}: ${why ?? messageOf(error)}`);
  });
}

/** Writes beside `path` and then renames, so that a failure never leaves half a file under that name. */
export async function writeWhole(path: string, write: (temporary: string) => Promise<void>): Promise<void> {
  const temporary = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    await write(temporary);
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}
