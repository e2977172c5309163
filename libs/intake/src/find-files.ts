import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { compareText, ValueError } from '#base';
import { explain, InputFile, STANDARD_INPUT } from './input-file.js';
import type { FileProblem } from './problems.js';

export interface FoundFiles {
  readonly files: InputFile[];
  /** What a directory held that is not order flow: hidden files, a spreadsheet's lock files, and mappings. */
  readonly passedOver: string[];
  readonly problems: FileProblem[];
}

const NOT_ORDER_FLOW = /^\.|^~\$|\.ya?ml$/i;

/** The files that a command names. A directory stands for every file under it, in order of name. */
export async function findFiles(paths: readonly string[], names: readonly string[]): Promise<FoundFiles> {
  const found: FoundFiles = { files: [], passedOver: [], problems: [] };
  for (const [index, path] of paths.entries()) {
    const name = names[index] ?? path;
    const before = found.files.length + found.problems.length;
    const complain = (message: string): number => found.problems.push({ file: name, line: null, field: null, message });
    if (path === STANDARD_INPUT && paths.indexOf(path) < index) complain('standard input can be read only once');
    else await visit(path, name, [], found);
    if (found.files.length + found.problems.length === before) complain('the directory holds no files to read');
  }
  return found;
}

async function visit(path: string, name: string, within: readonly string[], found: FoundFiles): Promise<void> {
  try {
    if (path === STANDARD_INPUT || !(await stat(path).catch(explain)).isDirectory()) {
      found.files.push(await InputFile.open(path, name));
      return;
    }
    const real = await realpath(path).catch(explain);
    if (within.includes(real)) throw new ValueError('links back to a directory that holds it');
    for (const entry of (await readdir(path).catch(explain)).sort(compareText)) {
      if (NOT_ORDER_FLOW.test(entry)) found.passedOver.push(join(name, entry));
      else await visit(`${path}/${entry}`, join(name, entry), [...within, real], found);
    }
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    found.problems.push({ file: name, line: null, field: null, message: error.message });
  }
}
