import { checkFiles, mergeFiles } from '#intake';
import { presentMessage } from '#market';
import { scratchFile } from './files.js';
import { time } from './flows.js';

/** The merged messages of files that must be good. */
export async function messagesIn(paths, options = {}): Promise<any[]> {
  return [...(await mergeFiles(paths, time, undefined, options)).messages];
}

/** The messages of one file's bytes, as a line of JSON Lines would give them. */
export async function shownIn(bytes, options = {}): Promise<any[]> {
  return (await messagesIn([scratchFile('flow', bytes)], options)).map((message) => presentMessage(message, time));
}

export async function checkOf(bytes, options = {}, name = 'flow') {
  return (await checkFiles({ paths: [scratchFile(name, bytes)], time, options })).files[0]!;
}

export async function problemsIn(bytes, options = {}) {
  return (await checkOf(bytes, options)).problems.map(({ line, field, message }) => `${line} ${field}: ${message}`);
}

export async function warningsIn(bytes, options = {}) {
  return (await checkOf(bytes, options)).warnings.map(({ line, count, message }) => `${line} x${count}: ${message}`);
}
