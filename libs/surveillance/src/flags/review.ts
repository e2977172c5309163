import {
  ConflictError,
  InputError,
  listed,
  personOf,
  statement,
  type Actor,
  type ReviewAction,
  type Status,
} from '#base';
import type { Store } from '#store';
import { following } from './detection.js';
import { FlagStore, type NewFlagEntry, type ReviewSession, type StoredFlag } from './flag-store.js';
import { latest, storedFlag } from './flag.js';

interface Move {
  readonly from: readonly Status[];
  readonly to: Status;
  /** Its name in the history. */
  readonly done: string;
  readonly needsReason: boolean;
}

type MoveName = Exclude<ReviewAction, 'assign' | 'comment'>;

const MOVES: Readonly<Record<MoveName, Move>> = {
  start: { from: ['open'], to: 'in_review', done: 'review started', needsReason: false },
  dismiss: { from: ['in_review'], to: 'dismissed', done: 'dismissed', needsReason: true },
  escalate: { from: ['in_review'], to: 'escalated', done: 'escalated', needsReason: true },
  refer: { from: ['escalated'], to: 'referred', done: 'referred', needsReason: false },
  reopen: { from: ['dismissed', 'escalated'], to: 'in_review', done: 'sent back to review', needsReason: true },
};

export interface Review {
  readonly flagId: string;
  readonly action: ReviewAction;
  readonly actor: Actor;
  /** The reason, or the comment. */
  readonly note?: string;
  /** For `assign`; `null` leaves it with nobody. */
  readonly owner?: string | null;
  /** The version that the person was looking at. If the flag has moved on, nothing is changed. */
  readonly seen?: number;
}

export function reviewFlag(store: Store, review: Review): Promise<void> {
  return new FlagStore(store).reviewing((session) => apply(session, review));
}

/** All of them, or none. */
export function assignFlags(
  store: Store,
  flags: readonly { id: string; seen: number }[],
  owner: string | null,
  actor: Actor,
): Promise<void> {
  return new FlagStore(store).reviewing(async (session) => {
    for (const { id, seen } of flags) await apply(session, { flagId: id, action: 'assign', owner, seen, actor });
  });
}

async function apply(session: ReviewSession, review: Review): Promise<void> {
  const flag = await storedFlag(session, review.flagId);
  const { action, actor, seen } = review;
  const { version, action: last, actor: by } = latest(flag);
  if (seen !== undefined && seen !== version) {
    const who = by ? personOf(by) : 'the detectors';
    throw new ConflictError(
      `Flag ${review.flagId} is at version ${version}, not ${seen} (${last}, by ${who}). Look at it again.`,
    );
  }
  const note =
    review.note === undefined ? null : statement(action === 'comment' ? 'A comment' : 'A reason', review.note);
  const change =
    action === 'assign' ? assign(flag, review) : action === 'comment' ? comment(note) : move(flag, action, actor, note);
  await session.append({ ...following(flag), actor, note, ...change });
}

function comment(note: string | null): Partial<NewFlagEntry> {
  if (note === null) throw new InputError('A comment needs its text');
  return { action: 'commented' };
}

function assign(flag: StoredFlag, { owner, seen, actor }: Review): Partial<NewFlagEntry> {
  const { owner: current, version } = latest(flag);
  if (owner === undefined) throw new InputError('Say whom to assign it to');
  // Two people who pick up the same flag must not each think that it is theirs.
  if (current !== null && current !== personOf(actor) && seen === undefined) {
    throw new ConflictError(
      `The flag belongs to ${current}. To reassign it, say that you have seen version ${version}.`,
    );
  }
  return { action: 'assigned', owner: owner === null ? null : statement('An owner', owner, 128) };
}

function move(flag: StoredFlag, name: MoveName, actor: Actor, note: string | null): Partial<NewFlagEntry> {
  const { from, to, done, needsReason } = MOVES[name];
  const { status, supported, owner } = latest(flag);
  const person = personOf(actor);
  if (!from.includes(status as Status)) {
    const open = Object.entries(MOVES).filter(([, other]) => other.from.includes(status as Status));
    const next =
      open.length > 0 ? `; what can be done next is ${listed(open.map(([one]) => one)).replace(' and ', ' or ')}` : '';
    throw new ConflictError(`Cannot ${name} a flag that is ${status}${next}.`);
  }
  if (needsReason && note === null) throw new InputError(`Give a reason to ${name} a flag`);
  if (!supported && (to === 'escalated' || to === 'referred')) {
    throw new ConflictError(`Cannot ${name} a flag that the data no longer supports.`);
  }
  const escalatedBy = flag.history.findLast(({ action }) => action === MOVES.escalate.done)?.actor;
  if (to === 'referred' && escalatedBy && personOf(escalatedBy).toLowerCase() === person.toLowerCase()) {
    throw new ConflictError(`${person} escalated this flag, so another supervisor must refer it.`);
  }
  return { action: done, status: to, owner: name === 'start' ? (owner ?? person) : owner };
}
