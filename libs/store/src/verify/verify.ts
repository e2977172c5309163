import pLimit from 'p-limit';
import type { DataSource, EntityManager } from 'typeorm';
import { sumOf, type OnProgress } from '#base';
import { readArchived, type ArchivedMonth } from '../archive/archived-months.js';
import { checkHead, formatHead, parseHead } from './check-head.js';
import { headOf, type Head } from './check-ledger.js';
import { Findings, type Damage } from './damage.js';
import { checkPart, type CheckedPart, type VerifyPart } from './part.js';
import { planChecks, type Weighed } from './plan.js';
import { scopeAfter, WHOLE_RECORD } from './scope.js';
import { holdingSnapshot, readIn, type Snapshot } from './snapshot.js';

/** Under a second's work, so that the processes finish together and progress is smooth. */
const PART_WEIGHT = 100_000;

export interface Verification {
  /** `POSITION:HASH` of the ledger's last entry, to keep elsewhere. */
  readonly head: string;
  readonly entries: number;
  /** Those that were checked. */
  readonly messages: number;
  readonly events: number;
  /** Set if only what followed a head was checked. */
  readonly since?: Since;
  /** The months whose messages and events are in files, and so were neither hashed nor counted. */
  readonly archived?: readonly ArchivedMonth[];
  /** The first places found; empty if the record is whole. */
  readonly damage: readonly Damage[];
}

export interface Since {
  readonly head: string;
  readonly position: number;
  /** Whether the ledger holds that head. If not, nothing else was checked. */
  readonly isHeld: boolean;
  /** In a sentence or two. */
  readonly notChecked: string;
}

export interface VerifyOptions {
  /** Check only what followed this head. */
  readonly since?: string;
  /** By default the parts are checked here, in turn. */
  readonly spread?: Spread;
  readonly partWeight?: number;
}

/** Where the parts are checked, and how many at once. */
export interface Spread {
  readonly atOnce: number;
  /** `parts` says how many there are in all. */
  readonly check: (part: VerifyPart, parts: number) => Promise<CheckedPart>;
}

type Found = Pick<Verification, 'messages' | 'events' | 'damage'>;

/** Checks stored rows against the ledger, all in one snapshot, so that others may go on working. */
export async function verifyRecord(
  dataSource: DataSource,
  keptHead: string | null,
  onProgress: OnProgress,
  options: VerifyOptions = {},
): Promise<Verification> {
  const here: Spread = { atOnce: 1, check: (part) => checkPart(dataSource, part, () => undefined) };
  const { spread = here, partWeight = PART_WEIGHT } = options;
  const kept = keptHead === null ? null : parseHead(keptHead);
  const since = options.since === undefined ? null : parseHead(options.since);
  return holdingSnapshot(dataSource, async (id) => {
    const snapshot = { id, isPartial: since !== null };
    const { checks, misfit, ...about } = await readIn(dataSource, snapshot, async (manager) => {
      const [head, archived] = [await headOf(manager), await readArchived(manager)];
      const misfit = since && (await misfitOf(manager, since));
      const scope = since && !misfit ? await scopeAfter(manager, since.position) : WHOLE_RECORD;
      const planning = { scope, kept, anyArchived: archived.length > 0, partWeight };
      const checks = misfit ? [] : await planChecks(manager, planning);
      return { head: formatHead(head), entries: head.position, archived, misfit, checks };
    });
    const found = misfit
      ? { messages: 0, events: 0, damage: [misfit] }
      : await gather(partsOf(checks, snapshot, partWeight), spread, onProgress);
    return { ...about, ...found, ...(since && { since: describeSince(since, !misfit) }) };
  });
}

async function misfitOf(manager: EntityManager, head: Head): Promise<Damage | null> {
  for await (const damage of checkHead(manager, head)) return damage;
  return null;
}

function describeSince(head: Head, isHeld: boolean): Since {
  const notChecked = isHeld
    ? `What the ledger sealed up to entry ${head.position} was not checked. A row that was changed, removed or slipped in there shows only in a full verification.`
    : 'No row was checked.';
  return { head: formatHead(head), position: head.position, isHeld, notChecked };
}

type WeighedPart = VerifyPart & { readonly weight: number };

/** Light checks that follow each other share a part. */
function partsOf(checks: readonly Weighed[], snapshot: Snapshot, most: number): WeighedPart[] {
  const parts: { snapshot: Snapshot; checks: Weighed[]; weight: number }[] = [];
  for (const check of checks) {
    let part = parts.at(-1);
    if (!part || (check.weight > 0 && part.weight + check.weight > most))
      parts.push((part = { snapshot, checks: [], weight: 0 }));
    part.checks.push(check);
    part.weight += check.weight;
  }
  return parts;
}

/** Takes the parts' findings in the plan's order, whichever finishes first, so the same damage always comes first. */
async function gather(parts: readonly WeighedPart[], spread: Spread, onProgress: OnProgress): Promise<Found> {
  const [findings, enough] = [new Findings(), new AbortController()];
  const total = sumOf(parts, ({ weight }) => weight);
  const turn = pLimit(spread.atOnce);
  const results = parts.map((part) =>
    turn(() => {
      enough.signal.throwIfAborted();
      return spread.check(part, parts.length);
    }),
  );
  const settled = Promise.allSettled(results);
  let [messages, events, done] = [0, 0, 0];
  onProgress({ stage: 'Verifying', unit: 'rows', messages: 0, share: 0 });
  try {
    for (const [index, result] of results.entries()) {
      const checked = await result;
      for (const finding of checked.findings) findings.add(finding);
      [messages, events, done] = [
        messages + checked.messages,
        events + checked.events,
        done + (parts[index]?.weight ?? 0),
      ];
      onProgress({
        stage: 'Verifying',
        unit: 'rows',
        messages: messages + events,
        share: total > 0 ? Math.min(done / total, 1) : 1,
      });
      if (findings.isFull) break;
    }
  } finally {
    enough.abort();
    await settled;
  }
  const damage = findings.all.map(({ table, place, what, head }) => ({ table, place, what, ...(head && { head }) }));
  return { messages, events, damage };
}
