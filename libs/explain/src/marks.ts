import { entryOf, groupBy } from '#base';
import { type Message, type MessageRef, parseRef, refOf } from '#market';
import type { Store } from '#store';
import type { StoryFlag } from './story.js';

/** The messages that the marked flags name. */
export interface Marks {
  readonly flagsOf: ReadonlyMap<MessageRef, readonly string[]>;
  /** As stored, whatever their day or class. One line of a FIX log may give several. */
  readonly messages: readonly Message[];
  /** The imports among theirs that no longer count. */
  readonly withdrawn: ReadonlySet<number>;
  /** What cannot be marked, and why. */
  readonly notes: readonly string[];
}

export async function readMarks(store: Store, flags: readonly StoryFlag[]): Promise<Marks> {
  const flagsOf = new Map<MessageRef, string[]>();
  for (const { id, instances } of flags.filter(({ marked }) => marked)) {
    // The end of an auction may have no message to name, and a saved detector may write `01:7`.
    const named = instances.flatMap(({ messages }) => messages).filter((ref) => ref !== '');
    for (const ref of new Set(named.map((one) => refOf(parseRef(one))))) entryOf(flagsOf, ref, () => []).push(id);
  }
  const messages: Message[] = [];
  for (const [source, places] of groupBy([...flagsOf.keys()].map(parseRef), (place) => place.source)) {
    const lines = places.map(({ line }) => [line, line] as const);
    for await (const message of store.lines.messages(source, lines)) messages.push(message);
  }
  const found = new Set(messages.map(refOf));
  const withdrawals = messages.length > 0 ? (await store.journal.changes()).withdrawals : [];
  return {
    flagsOf,
    messages,
    withdrawn: new Set(withdrawals.map(({ importId }) => importId)),
    notes: [
      ...flags
        .filter(({ instances }) => instances.length === 0)
        .map(({ id }) => `Flag ${id} now has no instance in this auction.`),
      ...[...flagsOf]
        .filter(([ref]) => !found.has(ref))
        .map(([ref, ids]) => `Message ${ref}, which flag ${ids.join(' and ')} names, is not in the record.`),
    ],
  };
}
