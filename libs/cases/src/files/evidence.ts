import { ConflictError, ifNotFound } from '#base';
import { readFinding, type ShownFinding } from '#reconcile';
import type { Store } from '#store';
import { FlagStore, latest, readFlag, storedFlag, type FullFlag } from '#surveillance';
import type { Case } from '../case.js';
import { CaseHistory } from '../history.js';
import { presentCase } from '../read-cases.js';
import { tradingBehind, type CaseTrading } from './trading.js';

export interface CaseEvidence extends CaseTrading {
  readonly case: Case;
  /** As they stood at the case's outcome or, with none, as they stand. */
  readonly flags: readonly FullFlag[];
  /** Those whose evidence has changed since the outcome, as they stand. */
  readonly laterFlags: readonly FullFlag[];
  readonly findings: readonly ShownFinding[];
  /** Where the record has moved on since the evidence was gathered, in sentences. */
  readonly caveats: readonly string[];
}

/** `when` is which of its flags' evidence it is of: that at the case's outcome, or that which stands. */
export async function gatherEvidence(store: Store, name: string, when: 'outcome' | 'now'): Promise<CaseEvidence> {
  const history = await CaseHistory.named(store.dataSource.manager, name);
  const { items, flagIds } = history;
  const decision = when === 'outcome' ? history.decision : undefined;
  // An open live day is published every few seconds, and only ever grows.
  const publications = async (): Promise<string> =>
    JSON.stringify([...(await store.months.lastSealedPublications())].sort());
  const before = await publications();
  const reader = new FlagStore(store);
  const [flags, laterFlags, findings, caveats]: [FullFlag[], FullFlag[], ShownFinding[], string[]] = [[], [], [], []];

  for (const id of flagIds) {
    const stored = await storedFlag(reader, id);
    const then = stored.history[(decision?.details.versions?.[id] ?? 0) - 1] ?? latest(stored);
    const flag = await readFlag(store, id, then.version);
    flags.push(flag);
    if (then.evidenceId !== latest(stored).evidenceId) laterFlags.push(await readFlag(store, id));
    if (!latest(stored).supported) caveats.push(`The data as it now stands does not give flag ${id}.`);
    const changed = await reader.classDaysChangedSince(then.evidenceId);
    if (flag.evidence.instances.some((one) => changed.has(`${one.class}/${one.day}`)))
      caveats.push(
        `Some days of flag ${id} have had other data since its evidence was stored. Their executions are as the record now stands.`,
      );
  }
  for (const { ref } of items.filter(({ kind }) => kind === 'finding')) {
    const finding = await readFinding(store, ref).catch(ifNotFound);
    if (finding) findings.push(finding);
    else caveats.push(`The audit no longer has a finding on ${ref}.`);
  }
  const auctions = [...new Set(items.flatMap(({ kind, ref }) => (kind === 'flag' ? [] : ref)))];
  const trading = await tradingBehind(store, [...flags, ...laterFlags], auctions);
  if ((await publications()) !== before)
    throw new ConflictError('The record changed while the evidence was gathered. Ask again.');
  return { ...trading, case: presentCase(history, await store.journal.time()), flags, laterFlags, findings, caveats };
}
