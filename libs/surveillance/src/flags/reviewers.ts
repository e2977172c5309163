import {
  actorsBehind,
  ConflictError,
  describeActor,
  InputError,
  mayBeOnePerson,
  personOf,
  quoted,
  statement,
  type Actor,
} from '#base';
import type { FlagEntry, Store, User } from '#store';
import { FlagStore, type FlagReader } from './flag-store.js';

const SHARING =
  ' Names given with --as count as two people only if GAVEL_SHARED_ACCOUNTS named their system user each time.';

function canReview({ roles }: User): boolean {
  return roles.includes('analyst') || roles.includes('supervisor');
}

/** The users who can own a flag or a case. */
export async function listReviewers(store: Store): Promise<string[]> {
  const users = await new FlagStore(store).users();
  return users.filter((user) => !user.disabled && canReview(user)).map(({ name }) => name);
}

/** The name to store, if a flag left with it would be seen by somebody. */
export async function checkOwner(
  reader: FlagReader,
  given: string,
  actor: Actor,
  what: string = 'a flag',
): Promise<string> {
  const [name, users] = [statement('An owner', given, 128), await reader.users()];
  const user = users.find((one) => one.name === name.toLowerCase());
  if (user?.disabled) throw new InputError(`${user.name} is disabled, and cannot own ${what}.`);
  if (user && !canReview(user))
    throw new InputError(`${user.name} is neither an analyst nor a supervisor, and cannot own ${what}.`);
  if (user) return user.name;
  // A server adds the user admin by itself, so it is a sign-in that shows that the site keeps its people as users.
  const isByName = actor.via === 'cli' && users.every(({ signedInAt }) => signedInAt === null);
  if (isByName || name === personOf(actor)) return name;
  throw new InputError(`There is no user ${quoted(name)} to own ${what}. An admin can add them.`);
}

/** Two people who pick up the same thing must not each think that it is theirs. */
export function requireOwnerSeen(
  what: string,
  { owner, version }: Pick<FlagEntry, 'owner' | 'version'>,
  actor: Actor,
  seen: number | undefined,
): void {
  if (owner === null || owner.toLowerCase() === personOf(actor).toLowerCase() || seen !== undefined) return;
  throw new ConflictError(
    `The ${what} belongs to ${owner}. To reassign it, say that you have seen version ${version}.`,
  );
}

/** On a shared account, only `--as` says which of the two people this is. */
export function requireName({ shared, user, as: alias }: Actor): void {
  if (shared && alias === null) throw new InputError(`The account ${user} is shared, so say who you are with --as.`);
}

export async function requireSecondPerson(
  reader: FlagReader,
  escalation: Pick<FlagEntry, 'actor' | 'at'>,
  actor: Actor,
  what: string = 'This flag',
): Promise<void> {
  if (!escalation.actor) return;
  const tokens = await reader.tokens();
  const [firsts, seconds] = [
    actorsBehind(escalation.actor, escalation.at, tokens),
    actorsBehind(actor, new Date(), tokens),
  ];
  for (const first of firsts) {
    const second = seconds.find((one) => mayBeOnePerson(first, one));
    if (!second) continue;
    const maker = first === escalation.actor ? '' : `, which goes back to ${describeActor(first)}`;
    const yours = second === actor ? 'That counts as you' : `Your token goes back to ${describeActor(second)}`;
    const hint = first.via === 'cli' && second.via === 'cli' && first.as !== second.as ? SHARING : '';
    throw new ConflictError(
      `${what} was escalated by ${describeActor(escalation.actor)}${maker}. ${yours}, so another supervisor must refer it.${hint}`,
    );
  }
}
