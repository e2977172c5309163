import { ifNotFound } from '#base';
import { findAuction, tellStory, type Story } from '#explain';
import { refOf, type Message } from '#market';
import type { Store } from '#store';
import { flagsInAuction, messagesNamed, type FullFlag } from '#surveillance';
import { executionsOf, type Execution } from './executions.js';

/** The trading that a case rests on. */
export interface CaseTrading {
  /** Those that the evidence names, and those behind the executions. Both lists are in order of time. */
  readonly messages: readonly Message[];
  readonly executions: readonly Execution[];
  /** The imports among the messages' that have been withdrawn. */
  readonly withdrawn: ReadonlySet<number>;
  /** Of the auctions and findings that it holds by themselves. */
  readonly stories: ReadonlyMap<string, Story>;
  /** Auctions that it names, which the record no longer has. */
  readonly missing: readonly string[];
  readonly synthetic: boolean;
}

export async function tradingBehind(
  store: Store,
  flags: readonly FullFlag[],
  auctions: readonly string[],
): Promise<CaseTrading> {
  const stories = new Map<string, Story>();
  for (const ref of auctions) {
    const found = await findAuction(store, ref).catch(ifNotFound);
    if (found) stories.set(ref, await tellStory(store, found, await flagsInAuction(store, found)));
  }
  const instances = flags.flatMap(({ evidence }) => evidence.instances);
  const named = await messagesNamed(store, [
    ...instances.flatMap((one) => one.messages),
    ...[...stories.values()].flatMap(({ moments }) => moments.flatMap(({ message }) => message ?? [])),
  ]);
  const { imports, withdrawals } = await store.journal.changes();
  const gone = new Set(withdrawals.map(({ importId }) => importId));
  const wanted = [...new Set([...auctions, ...instances.flatMap(({ auction }) => auction ?? [])])];
  const found = await executionsOf(store, named, wanted);
  const rows = found.executions.flatMap(({ trade }) => trade.row ?? []);
  const messages = await messagesNamed(store, [...named.map(refOf), ...found.behind, ...rows]);
  const [sources, held] = [new Set(messages.map(({ source }) => source)), new Set(found.auctions)];
  return {
    messages: messages.sort((a, b) => a.ts - b.ts),
    executions: found.executions,
    withdrawn: new Set([...sources].filter((source) => gone.has(source))),
    stories,
    missing: wanted.filter((ref) => !held.has(ref)),
    synthetic:
      flags.some(({ evidence }) => evidence.synthetic) ||
      imports.some(({ id, synthetic }) => synthetic && sources.has(id)),
  };
}
