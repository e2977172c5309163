import {
  ConflictError,
  InputError,
  listed,
  NotFoundError,
  quoted,
  refuseIfStale,
  SERVER,
  type Actor,
  type Role,
} from '#base';
import type { ExchangeTime } from '#market';
import type { Store, User } from '#store';
import { Accounts } from './accounts.js';
import { readHoldings, type Holding, type Tie } from './holdings.js';
import { HOUR_MS, issue } from './secrets.js';
import { tokenInfo, type TokenInfo } from './tokens.js';

const LINK_HOURS = 24;
const FIRST_USER = 'admin';
/** What an email address may hold without quotes. */
const NAME = /^[a-z0-9][\w.@!#$%&'*+/=?^`{|}~-]{0,127}$/;

export interface UserToken extends TokenInfo {
  /** The user made it, or it has their name, or it is descended from such a token. */
  readonly tie: Tie;
}

export interface UserInfo {
  readonly name: string;
  readonly roles: readonly Role[];
  readonly disabled: boolean;
  readonly hasPassword: boolean;
  readonly usesProvider: boolean;
  readonly signedInAt: string | null;
  /** To be sent as `seen` with a change. */
  readonly version: number;
  /** Those that still work, and that disabling the user revokes. */
  readonly tokens: readonly UserToken[];
}

export interface UserChange {
  readonly roles?: readonly Role[];
  readonly disabled?: boolean;
  /** With `disabled`, leaves their tokens working. */
  readonly keepTokens?: boolean;
  readonly seen?: number;
}

/** Names are kept in lower case, so that two users cannot look alike. */
export function userName(text: string): string {
  return text.trim().toLowerCase();
}

export async function listUsers(store: Store): Promise<UserInfo[]> {
  const accounts = Accounts.of(store);
  const [time, holdingsOf] = [await store.journal.time(), await readHoldings(accounts)];
  return (await accounts.users()).map(({ name, roles, disabled, passwordHash, oidcSubject, signedInAt, changes }) => ({
    name,
    roles,
    disabled,
    hasPassword: passwordHash !== null,
    usesProvider: oidcSubject !== null,
    signedInAt: signedInAt && time.formatDate(signedInAt),
    version: changes.length,
    tokens: tokensAmong(holdingsOf(name), time),
  }));
}

function tokensAmong(holdings: readonly Holding[], time: ExchangeTime): UserToken[] {
  return holdings
    .filter(({ credential }) => credential.kind === 'token')
    .map(({ credential, tie }) => ({ ...tokenInfo(credential, time), tie }));
}

/** With no password: a link, or the provider, lets them in. */
export async function addUser(store: Store, given: string, roles: readonly Role[]): Promise<void> {
  const name = userName(given);
  if (!NAME.test(name)) {
    throw new InputError(
      `${quoted(given)} cannot be a user's name. Write it like an email address: up to 128 characters, beginning with a letter or digit, with no spaces or accents.`,
    );
  }
  await Accounts.of(store).changing(async (accounts) => {
    if (await accounts.user({ name })) throw new ConflictError(`There is already a user ${name}.`);
    await accounts.addUser(newUser(name, roles));
  });
}

/** If it disables the user, gives the tokens that it revoked or kept, as they stood before. */
export async function changeUser(store: Store, given: string, change: UserChange, actor: Actor): Promise<UserToken[]> {
  const { keepTokens = false } = change;
  if (keepTokens && change.disabled !== true) throw new InputError('keepTokens goes with "disabled": true');
  const holdings = await Accounts.of(store).changing(async (accounts) => {
    const user = await userNamed(accounts, given);
    refuseIfStale(`The user ${user.name}`, change.seen, user.changes);
    const [roles, disabled] = [[...new Set(change.roles ?? user.roles)], change.disabled ?? user.disabled];
    const changes = differences(user, roles, disabled).map((what) => ({ what, by: actor }));
    await accounts.changeUser(user.name, { roles, disabled, changes: [...user.changes, ...changes] });
    if (isAdmin(user) && !(await accounts.users()).some(isAdmin))
      throw new ConflictError(`${user.name} is the last admin.`);
    return change.disabled ? shutOut(accounts, user.name, keepTokens) : [];
  });
  const tokens = tokensAmong(holdings, await store.journal.time());
  if (tokens.length > 0) {
    const subject = { user: userName(given), tokens: tokens.map(({ id, name }) => `${id} (${name})`) };
    await store.audit.add({ actor, action: `${keepTokens ? 'keep' : 'revoke'} a disabled user's tokens`, subject });
  }
  return tokens;
}

function differences(user: User, roles: readonly Role[], disabled: boolean): string[] {
  const isSame = roles.length === user.roles.length && roles.every((role) => user.roles.includes(role));
  return [
    ...(isSame ? [] : [`roles set to ${listed(roles)}`]),
    ...(disabled === user.disabled ? [] : [disabled ? 'disabled' : 'enabled']),
  ];
}

/** A link that they made would let them in as somebody else, so it goes even if their tokens are kept. */
async function shutOut(accounts: Accounts, name: string, keepTokens: boolean): Promise<Holding[]> {
  const holdings = (await readHoldings(accounts))(name);
  await accounts.revoke({ kind: 'session', name });
  for (const { kind, id } of holdings.map(({ credential }) => credential))
    if (kind === 'link' || !keepTokens) await accounts.revoke({ kind, id });
  return holdings;
}

/** A secret that signs the user in once, within a day, and lets them set a password. It ends any earlier one. */
export function createLink(store: Store, given: string, createdBy: Actor): Promise<string> {
  return Accounts.of(store).changing(async (accounts) => {
    const { name, disabled } = await userNamed(accounts, given);
    if (disabled) throw new ConflictError(`${name} is disabled, so a link would not work. Enable them first.`);
    await accounts.refuseIfShutOut(createdBy);
    return linkFor(accounts, name, createdBy);
  });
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
    changes: [],
  };
}

function isAdmin({ roles, disabled }: User): boolean {
  return !disabled && roles.includes('admin');
}
