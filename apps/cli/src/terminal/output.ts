import { once } from 'node:events';

export interface JsonOptions {
  readonly json?: boolean;
}

export interface FormatOptions extends JsonOptions {
  readonly csv?: boolean;
}

/** Writes to standard output no faster than its reader takes it. */
export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export function writeJson(value: unknown): Promise<void> {
  return write(`${JSON.stringify(value, null, 2)}\n`);
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(bytes < 1e5 ? 3 : 1)} MB`;
}

/** With a blank line between them. Empty ones are left out. */
export function joined(sections: readonly string[]): string {
  return `${sections.filter((section) => section !== '').join('\n\n')}\n`;
}

export function writeSections(sections: readonly string[]): Promise<void> {
  return write(joined(sections));
}
