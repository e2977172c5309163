import type { EntityManager } from 'typeorm';
import { ConflictError, describeActor, InputError, isSavedName, NotFoundError, statement, type Actor } from '#base';
import { daysBetween, type Day, type ExchangeTime } from '#market';
import { LiftedSuppression, seal, Suppression, type FlagEntry, type Store } from '#store';
import { DetectorHistory } from '../saved/history.js';
import type { Evidence } from './evidence.js';
import { FlagStore } from './flag-store.js';
import { requireGroup } from './groups.js';

const LONGEST_DAYS = 366;

interface Said {
  readonly reason: string;
  readonly by: Actor;
  readonly at: string;
}

export interface StandingSuppression extends Said, Pick<Suppression, 'id' | 'pattern' | 'group' | 'class' | 'until'> {
  readonly state: 'in_force' | 'ended' | 'lifted';
  readonly lifted: Said | null;
}

export type NewSuppression = Pick<Suppression, 'pattern' | 'group' | 'class' | 'until' | 'reason' | 'actor'>;

/** Newest first. */
export async function readSuppressions(manager: EntityManager, time: ExchangeTime): Promise<StandingSuppression[]> {
  const today: Day = time.today();
  const liftings = new Map((await manager.find(LiftedSuppression)).map((one) => [one.suppressionId, one]));
  const said = ({ reason, actor, at }: Suppression | LiftedSuppression): Said => ({
    reason,
    by: actor,
    at: time.formatDate(at),
  });
  return (await manager.find(Suppression, { order: { id: 'DESC' } })).map((one) => {
    const { id, pattern, group, class: root, until } = one;
    const lifting = liftings.get(id);
    const state = lifting ? 'lifted' : until < today ? 'ended' : 'in_force';
    return { id, pattern, group, class: root, until, ...said(one), state, lifted: lifting ? said(lifting) : null };
  });
}

/** A flag that somebody has taken up is never hidden, nor one that has spread beyond the class. `history` ends with how it stands. */
export function suppressionOf(
  history: readonly Omit<FlagEntry, 'id' | 'at' | 'evidenceId'>[],
  { classes }: Evidence,
  suppressions: readonly StandingSuppression[],
): StandingSuppression | undefined {
  const now = history.at(-1);
  if (now?.status !== 'open' || now.caseId !== null || !now.supported) return undefined;
  const { pattern, group, owner } = now;
  // Whoever dismissed it is still its owner when new instances reopen it, and has not taken it up again.
  const isReopened = history.findLast(({ action }) => ['reopened', 'assigned'].includes(action))?.action === 'reopened';
  if (owner !== null && !isReopened) return undefined;
  const its = suppressions.filter((one) => one.state === 'in_force' && one.pattern === pattern && one.group === group);
  const covering = classes.map((root) => its.find((one) => one.class === root));
  return its.find((one) => one.class === null) ?? (covering.includes(undefined) ? undefined : covering[0]);
}

export async function suppress(store: Store, given: NewSuppression): Promise<number> {
  const time = await store.journal.time();
  const days = daysBetween(time.today(), given.until);
  if (days < 0 || days > LONGEST_DAYS)
    throw new InputError(
      `A suppression ends between today and ${LONGEST_DAYS} days from now, and ${given.until} does not.`,
    );
  const reason = statement('A reason', given.reason);
  return new FlagStore(store).reviewing(async ({ manager }) => {
    if (isSavedName(given.pattern)) (await DetectorHistory.of(manager, given.pattern)).required();
    const traded = await manager.query<unknown[]>('SELECT FROM published_revisions WHERE class = $1 LIMIT 1', [
      given.class,
    ]);
    if (given.class !== null && traded.length === 0) throw new InputError(`The record has no class ${given.class}.`);
    const wanted = { ...given, reason, group: await requireGroup(manager, given.group) };
    const same = (await readSuppressions(manager, time)).find(
      ({ state, pattern, group, class: root, until }) =>
        state === 'in_force' &&
        pattern === wanted.pattern &&
        group === wanted.group &&
        root === wanted.class &&
        until >= wanted.until,
    );
    if (same) throw new ConflictError(`Suppression ${same.id} already hides that, until ${same.until}.`);
    const { id } = await manager.save(Suppression, { ...wanted, at: new Date() });
    await seal(manager, 'suppression', id);
    return id;
  });
}

export async function liftSuppression(store: Store, id: number, why: string, actor: Actor): Promise<void> {
  const [reason, time] = [statement('A reason', why), await store.journal.time()];
  await new FlagStore(store).reviewing(async ({ manager }) => {
    const found = (await readSuppressions(manager, time)).find((one) => one.id === id);
    if (!found) throw new NotFoundError(`There is no suppression ${id}.`);
    if (found.lifted)
      throw new ConflictError(`Suppression ${id} was already lifted by ${describeActor(found.lifted.by)}.`);
    if (found.state === 'ended') throw new ConflictError(`Suppression ${id} ended on ${found.until}.`);
    await manager.insert(LiftedSuppression, { suppressionId: id, reason, actor, at: new Date() });
    await seal(manager, 'lifted suppression', id);
  });
}
