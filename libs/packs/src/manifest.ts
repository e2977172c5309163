import { createHash } from 'node:crypto';
import { z } from 'zod';

export const MANIFEST = 'manifest.json';
/** The same hashes, as `sha256sum -c` reads them. */
export const SUMS = 'SHA256SUMS';

export interface PackedFile {
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

const SHAPE = z.object({
  gavelPack: z.literal(1),
  title: z.string(),
  files: z.array(z.object({ path: z.string(), bytes: z.int(), sha256: z.string() })),
});

export type Manifest = z.infer<typeof SHAPE>;

export function sha256Of(content: Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function packedFile(path: string, content: Uint8Array): PackedFile {
  return { path, bytes: content.length, sha256: sha256Of(content) };
}

/** `about` is for people, and says where the pack came from. */
export function writeManifest(title: string, about: object, files: readonly PackedFile[]): Buffer {
  return Buffer.from(`${JSON.stringify({ gavelPack: 1, title, ...about, files }, null, 2)}\n`);
}

/** `null` if it is not one. */
export function readManifest(content: Buffer): Manifest | null {
  try {
    return SHAPE.parse(JSON.parse(content.toString()));
  } catch {
    return null;
  }
}

export function sumsOf(manifest: Buffer): Buffer {
  const files = [...(readManifest(manifest)?.files ?? []), packedFile(MANIFEST, manifest)];
  return Buffer.from(files.map(({ sha256, path }) => `${sha256}  ${path}\n`).join(''));
}
