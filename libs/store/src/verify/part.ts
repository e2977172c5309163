import type { DataSource, EntityManager } from 'typeorm';
import type { BulkTable } from '../ledger/bulk-tables.js';
import { checkArchived } from './check-archived.js';
import { checkBlocks } from './check-blocks.js';
import { checkHead } from './check-head.js';
import { checkCarries, checkChain, checkSeals, checkStrayCarries } from './check-ledger.js';
import { checkLive } from './check-live.js';
import { checkTriggers } from './check-triggers.js';
import { Findings, type Finding } from './damage.js';
import type { Check } from './plan.js';
import { readIn, type Snapshot } from './snapshot.js';

/** As much of a verification as one process is given at a time. It is plain data. */
export interface VerifyPart {
  readonly snapshot: Snapshot;
  readonly checks: readonly Check[];
}

export interface CheckedPart extends Readonly<Record<BulkTable, number>> {
  readonly findings: readonly Finding[];
}

type OnRows = (table: BulkTable, count: number) => void;

/** `onWork` is called as it gets on. */
export function checkPart(dataSource: DataSource, part: VerifyPart, onWork: () => void): Promise<CheckedPart> {
  const [findings, counts] = [new Findings(), { messages: 0, events: 0 }];
  const onRows: OnRows = (table, count) => {
    counts[table] += count;
    onWork();
  };
  async function* run(manager: EntityManager): AsyncGenerator<Finding> {
    for (const check of part.checks) {
      yield* findingsOf(manager, check, onRows);
      onWork();
    }
  }
  return readIn(dataSource, part.snapshot, async (manager) => {
    for await (const finding of run(manager)) {
      findings.add(finding);
      if (findings.isFull) break;
    }
    return { ...counts, findings: findings.all };
  });
}

function findingsOf(manager: EntityManager, check: Check, onRows: OnRows): AsyncIterable<Finding> | Iterable<Finding> {
  switch (check.of) {
    case 'chain':
      return checkChain(manager, check.positions);
    case 'head':
      return checkHead(manager, check.kept);
    case 'columns':
      return check.damage;
    case 'seals':
      return checkSeals(manager, check.kind, check.table, check.keys);
    case 'carries':
      return checkCarries(manager, check.keys);
    case 'stray carries':
      return checkStrayCarries(manager);
    case 'blocks':
      return checkBlocks(manager, check.stretch, (count) => {
        onRows(check.stretch.table, count);
      });
    case 'archives':
      return checkArchived(manager, check.keys);
    case 'live days':
      return checkLive(manager, check.keys, ({ messages, events }) => {
        onRows('messages', messages.length);
        onRows('events', events.length);
      });
    case 'triggers':
      return checkTriggers(manager);
  }
}
