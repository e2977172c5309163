import { Inject, Injectable } from '@nestjs/common';
import pLimit from 'p-limit';
import type { OnProgress } from '#base';
import { monthOf, type Month } from '#market';
import { compareReplay, type Divergence } from '#replay';
import { isKnownVersion } from '#rules';
import { liveDaysAfter, Store, type Damage, type LiveDayState, type Spread, type Verification } from '#store';
import { EngineService } from './engine.service.js';
import { MOST_SPREAD, TaskService } from './task.service.js';
import type { TaskInput, TaskName, TaskResult } from './tasks.js';

const DIFFERS = 'is not what its messages give under the same engine';
/** A command checks so few, on as many connections as it may, sooner than a process can start. */
const FEW_PARTS = 8;
/** Each holds a connection for its snapshot, and one alone keeps every core busy. */
const VERIFICATIONS_AT_ONCE = 2;

export interface VerifyRequest {
  /** A head that was printed earlier and kept elsewhere. */
  readonly head?: string;
  /** Check, and replay, only what followed this head. */
  readonly since?: string;
  readonly replay?: boolean;
  /** Limits the replay, not the check of the rows. */
  readonly month?: Month;
  /** How many may check rows at once. By default there is one for each core. */
  readonly processes?: number;
}

export interface VerifyResult extends Verification {
  /** How many revisions were run again; `null` if none was asked for, or damage made it pointless. */
  readonly replayed: number | null;
  /** How many live days were run again from their journals. */
  readonly liveDaysReplayed: number;
  /** Revisions that another engine version stored, and this one runs differently. They are not damage. */
  readonly otherEngine: readonly Divergence[];
  /** Current views that this version builds differently from the same tape. They are not damage either. */
  readonly outdatedViews?: readonly Divergence[];
}

@Injectable()
export class VerifyService {
  private readonly turn = pLimit(VERIFICATIONS_AT_ONCE);

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(EngineService) private readonly engine: EngineService,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  async verify(
    { head, since, replay, month, processes }: VerifyRequest,
    onProgress: OnProgress,
  ): Promise<VerifyResult> {
    const { store, tasks } = this;
    if (month !== undefined) {
      await store.months.require(month);
      await store.archives.requirePresent(month);
    }
    const atOnce = processes ?? MOST_SPREAD;
    const shared = this.sharing('verifyPart');
    const check: Spread['check'] = (part, parts) => (parts > FEW_PARTS ? shared(part) : tasks.run('verifyPart', part));
    const stored = await this.turn(() => store.verify(head ?? null, onProgress, { since, spread: { atOnce, check } }));
    if (!replay || stored.damage.length > 0)
      return { ...stored, replayed: null, liveDaysReplayed: 0, otherEngine: [], outdatedViews: [] };
    const after = stored.since?.position ?? 0;
    const { revisions, divergences } = await compareReplay(
      store,
      month ?? null,
      (ids) => this.engine.compare(ids),
      onProgress,
      [after, stored.entries],
    );
    // The ledger has shown that the rows are as they were written. Only the tape and the figures must also come out again.
    const isDamage = ({ part, storedUnder, runUnder }: Divergence): boolean =>
      storedUnder === runUnder && (part === 'tape' || part === 'summaries');
    const damage = divergences.filter(isDamage).map(({ revisionId, class: root, day, at }): Damage => ({
      table: 'revisions',
      place: `revision ${revisionId} (class ${root} on ${day}), ${at}`,
      what: DIFFERS,
    }));
    const days = await (stored.since ? liveDaysAfter(store.dataSource.manager, after) : store.live.days());
    // A sealed day of an unknown engine's is told of through its revisions.
    const liveDays = days.filter(
      ({ day, engineVersion }) => isKnownVersion(engineVersion) && (month === undefined || monthOf(day) === month),
    );
    damage.push(...(await this.redo(liveDays, atOnce)));
    const harmless = divergences.filter((one) => !isDamage(one));
    const otherEngine = harmless.filter(({ part }) => part === 'tape');
    const current = harmless.length > 0 ? await store.revisions.currentIds() : new Set();
    const outdatedViews = harmless.filter(({ part, revisionId }) => part !== 'tape' && current.has(revisionId));
    return { ...stored, damage, replayed: revisions, liveDaysReplayed: liveDays.length, otherEngine, outdatedViews };
  }

  /** Runs live days again from their journals. */
  private async redo(days: readonly LiveDayState[], atOnce: number): Promise<Damage[]> {
    const shared = this.sharing('redoLiveDay');
    const found = await pLimit(atOnce).map(days, async (day): Promise<Damage[]> => {
      const commit = await shared(day);
      if (commit === null) return [];
      return [
        { table: 'live_commits', place: `live day ${day.importId} (${day.day}), commit ${commit}`, what: DIFFERS },
      ];
    });
    return found.flat();
  }

  /** A command takes one share of the work itself, and so starts one process fewer. */
  private sharing<Name extends TaskName>(name: Name): (input: TaskInput<Name>) => Promise<TaskResult<Name>> {
    let isBusy = false;
    return (input) => {
      if (isBusy) return this.tasks.runApart(name, input);
      isBusy = true;
      return this.tasks.run(name, input).finally(() => (isBusy = false));
    };
  }
}
