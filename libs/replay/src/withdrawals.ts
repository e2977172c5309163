import { ConflictError, NotFoundError, statement, type Actor, type OnProgress } from '#base';
import { settingsFaults } from '#intake';
import { monthOf, refOf, type Month } from '#market';
import type { ChangeSession, ClassDay, Import, Store } from '#store';

/* The changes that bring no file. Asking for one again, as after a crash, finishes the first. */

export interface WithdrawalRequest {
  readonly importIds: readonly number[];
  readonly reason: string;
  readonly actor: Actor;
}

export interface SetAsideRequest extends ClassDay {
  readonly reason: string;
  readonly actor: Actor;
}

export function withdrawImports(store: Store, request: WithdrawalRequest, onProgress: OnProgress): Promise<void> {
  return store.journal.changing(waiting(onProgress), async (session) => {
    const remaining = standingAfter(session, request.importIds);
    const [fault] = settingsFaults(await session.classMessages(remaining.map(({ id }) => id)));
    if (fault) {
      const left = `message ${refOf(fault.message)} would break a limit (${fault.problem})`;
      throw new ConflictError(
        `Nothing was withdrawn: without those settings, ${left}. Replace the file, or withdraw both.`,
      );
    }
    await withdraw(session, request, []);
  });
}

export async function requestRerun(
  store: Store,
  month: Month,
  reason: string,
  actor: Actor,
  onProgress: OnProgress,
  viewsOnly: boolean = false,
): Promise<void> {
  const why = statement('A reason', reason);
  await store.months.require(month);
  await store.journal.changing(waiting(onProgress), async (session) => {
    const isAsked = session.log.pending.reruns.some(
      (one) =>
        one.month === month &&
        !one.setAside &&
        !!one.viewsOnly === viewsOnly &&
        (one.actor.via === 'server') === (actor.via === 'server'),
    );
    if (!isAsked) await session.rerun({ month, reason: why, actor, viewsOnly: viewsOnly || null, setAside: null });
  });
}

/** The way past a class-day that fails and cannot be corrected. Only such a day can be left out of the figures. */
export async function requestSetAside(store: Store, request: SetAsideRequest, onProgress: OnProgress): Promise<void> {
  const { class: root, day, actor } = request;
  const reason = statement('A reason', request.reason);
  const isIt = (one: ClassDay | null): boolean => one?.class === root && one.day === day;
  await store.journal.changing(waiting(onProgress), async (session) => {
    const { pending, failedDays } = session.log;
    if (pending.reruns.some(({ setAside }) => isIt(setAside))) return;
    if (!failedDays.some(isIt))
      throw new ConflictError(
        `Class ${root} on ${day} has not failed, so it cannot be set aside. gavel status names those that have.`,
      );
    await session.rerun({ month: monthOf(day), reason, actor, viewsOnly: null, setAside: { class: root, day } });
  });
}

export function standingAfter({ log }: ChangeSession, withdrawn: readonly number[]): Import[] {
  const unknown = withdrawn.find((wanted) => !log.imports.some(({ id }) => id === wanted));
  if (unknown !== undefined) throw new NotFoundError(`There is no import ${unknown}.`);
  return log.standing.filter(({ id }) => !withdrawn.includes(id));
}

export async function withdraw(
  session: ChangeSession,
  { importIds, reason, actor }: WithdrawalRequest,
  replacedBy: number[],
): Promise<void> {
  const why = statement('A reason', reason);
  for (const { id } of session.log.standing) {
    if (importIds.includes(id)) await session.withdraw({ importId: id, replacedBy, reason: why, actor });
  }
}

export function waiting(onProgress: OnProgress): () => void {
  return () => {
    onProgress({ stage: 'Waiting for another import', messages: null, share: null });
  };
}
