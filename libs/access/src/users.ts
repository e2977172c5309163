import { ConflictError, InputError, NotFoundError, quoted, SERVER, type Actor, type Role } from '#base';
import type { Store, User } from '#store';
import { Accounts } from './accounts.js';
import { HOUR_MS, issue } from './secrets.js';

const LINK_HOURS = 24;
const FIRST_USER = 'admin';

export interface UserInfo {
  readonly name: string;
  readonly roles: readonly Role[];
  readonly disabled: boolean;
  readonly hasPassword: boolean;
  readonly usesProvider: boolean;
  readonly signedInAt: string | null;
}

/** Names are kept in lower case, so that two users cannot look alike. */
export function userName(text: string): string {
  return text.trim().toLowerCase();
}

export async function listUsers(store: Store): Promise<UserInfo[]> {
  const time = await store.journal.time();
  return (await Accounts.of(store).users()).map(({ name, roles, disabled, passwordHash, oidcSubject, signedInAt }) => ({
    name,
    roles,
    disabled,
    hasPassword: passwordHash !== null,
    usesProvider: oidcSubject !== null,
    signedInAt: signedInAt && time.formatDate(signedInAt),
  }));
}

/** With no password: a link, or the provider, lets them in. */
export async function addUser(store: Store, given: string, roles: readonly Role[]): Promise<void> {
  const name = userName(given);
  if (!/^[a-z0-9][a-z0-9._@+-]{0,127}$/.test(name)) {
    throw new InputError(`A user's name has letters, digits and . _ @ + -, as an email address does: ${quoted(given)}`);
  }
  await Accounts.of(store).changing(async (accounts) => {
    if (await accounts.user({ name })) throw new ConflictError(`There is already a user ${name}.`);
    await accounts.addUser(newUser(name, roles));
  });
}

export function changeUser(
  store: Store,
  given: string,
  change: { roles?: readonly Role[]; disabled?: boolean },
): Promise<void> {
  return Accounts.of(store).changing(async (accounts) => {
    const user = await userNamed(accounts, given);
    const { roles = user.roles, disabled = user.disabled } = change;
    await accounts.changeUser(user.name, { roles: [...new Set(roles)], disabled });
    if (isAdmin(user) && !(await accounts.users()).some(isAdmin))
      throw new ConflictError(`${user.name} is the last admin.`);
    if (disabled) for (const kind of ['session', 'link'] as const) await accounts.revoke({ kind, name: user.name });
  });
}

/** A secret that signs the user in once, within a day, and lets them set a password. It ends any earlier one. */
export function createLink(store: Store, given: string, createdBy: Actor): Promise<string> {
  return Accounts.of(store).changing(async (accounts) =>
    linkFor(accounts, (await userNamed(accounts, given)).name, createdBy),
  );
}

/** There is no default password. Until somebody has signed in, each start gives a new link for the first user. */
export function firstLink(store: Store): Promise<string | null> {
  return Accounts.of(store).changing(async (accounts) => {
    const users = await accounts.users();
    if (users.some(({ name, signedInAt }) => name !== FIRST_USER || signedInAt !== null)) return null;
    if (users.length === 0) await accounts.addUser(newUser(FIRST_USER, ['admin', 'supervisor']));
    return linkFor(accounts, FIRST_USER, SERVER);
  });
}

/** After the #, a browser sends the secret to no server and no log. */
export function linkPath(secret: string, asksForPassword: boolean = true): string {
  return `/welcome${asksForPassword ? '' : '?now'}#${secret}`;
}

async function linkFor(accounts: Accounts, name: string, createdBy: Actor): Promise<string> {
  await accounts.revoke({ kind: 'link', name });
  return (await issue(accounts, { kind: 'link', name, createdBy }, LINK_HOURS * HOUR_MS)).secret;
}

async function userNamed(accounts: Accounts, given: string): Promise<User> {
  const user = await accounts.user({ name: userName(given) });
  if (!user) throw new NotFoundError(`There is no user ${quoted(given)}.`);
  return user;
}

function newUser(name: string, roles: readonly Role[]): User {
  return {
    name,
    roles: [...new Set(roles)],
    passwordHash: null,
    oidcSubject: null,
    disabled: false,
    createdAt: new Date(),
    signedInAt: null,
  };
}

function isAdmin({ roles, disabled }: User): boolean {
  return !disabled && roles.includes('admin');
}
