import { NotFoundError, type Actor } from '#base';
import type { FileAccount } from '#intake';
import type { Day } from '#market';
import type { Store } from '#store';

export interface ListedImport {
  readonly id: number;
  readonly file: string;
  readonly sha256: string;
  readonly format: string;
  readonly synthetic: boolean;
  readonly state: 'standing' | 'withdrawn' | 'being replayed' | 'being withdrawn';
  readonly messages: number;
  /** Those that an earlier standing import holds too. */
  readonly repeats: number;
  readonly quarantined: number;
  readonly firstDay: Day | null;
  readonly lastDay: Day | null;
  readonly at: string;
  readonly by: Actor;
  readonly withdrawal: {
    readonly at: string;
    readonly by: Actor;
    readonly reason: string;
    readonly replacedBy: readonly number[];
  } | null;
}

export interface FullImport extends ListedImport {
  /** What became of each of its lines; `null` for a live day. */
  readonly account: FileAccount | null;
}

export async function listImports(store: Store): Promise<ListedImport[]> {
  const { imports, withdrawals, pending } = await store.journal.changes();
  const spans = new Map((await store.lines.spans()).map((span) => [span.id, span]));
  const time = await store.journal.time();
  return imports.map((stored) => {
    const { id, format, synthetic, messages, quarantined } = stored;
    const { firstDay = null, lastDay = null, repeats = 0 } = spans.get(id) ?? {};
    const gone = withdrawals.find(({ importId }) => importId === id);
    const whileStanding = pending.imports.includes(stored) ? 'being replayed' : 'standing';
    return {
      id,
      file: stored.fileName,
      sha256: stored.fileSha256,
      format,
      synthetic,
      state: gone ? (pending.withdrawals.includes(gone) ? 'being withdrawn' : 'withdrawn') : whileStanding,
      messages,
      repeats,
      quarantined,
      firstDay,
      lastDay,
      at: time.formatDate(stored.importedAt),
      by: stored.actor,
      withdrawal: gone
        ? { at: time.formatDate(gone.at), by: gone.actor, reason: gone.reason, replacedBy: gone.replacedBy }
        : null,
    };
  });
}

export async function findImport(store: Store, id: number): Promise<FullImport> {
  const found = (await listImports(store)).find((one) => one.id === id);
  if (!found) throw new NotFoundError(`There is no import ${id}.`);
  return { ...found, account: (await store.lines.accountOf(id)) as FileAccount | null };
}
