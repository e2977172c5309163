import { KINDS } from '../kinds/index.js';
import type { Queued } from '../outbox.js';

const MOST_LINKS = 20;

/** All that leaves Gavel. */
export interface Message {
  readonly id: string;
  readonly kind: string;
  readonly subject: string;
  readonly links: readonly string[];
  readonly createdAt: Date;
}

export function outgoing({ id, kind, subject, paths, createdAt }: Queued, publicUrl: URL): Message {
  const shown = paths.length > MOST_LINKS ? [KINDS.find(({ name }) => name === kind)?.overview ?? '/'] : paths;
  return { id, kind, subject, links: shown.map((path) => `${publicUrl.origin}${path}`), createdAt };
}
