import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export function projectFile(path) {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function fixture(name) {
  return projectFile(`test/fixtures/${name}`);
}

export function fixtureText(name) {
  const bytes = readFileSync(fixture(name));
  return String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
}

export function parseLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** A new folder, removed at the end of the run. */
export function scratchFolder() {
  return mkdtempSync(join(process.env.GAVEL_TEST_DIR!, 'scratch-'));
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function flowFile(rows, name = 'flow.jsonl') {
  return scratchFile(name, rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
}
