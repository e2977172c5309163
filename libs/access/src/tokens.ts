import { randomBytes } from 'node:crypto';
import { InputError, NotFoundError, personOf, quoted, statement, type Actor, type Role } from '#base';
import type { ExchangeTime } from '#market';
import type { Credential, Store } from '#store';
import { Accounts } from './accounts.js';
import { HOUR_MS, issue } from './secrets.js';

const TOKEN_DAYS = 90;
export const MOST_TOKEN_DAYS = 3650;

export interface TokenInfo {
  readonly id: number;
  /** What it does is recorded under this name. */
  readonly name: string;
  readonly roles: readonly Role[];
  readonly firm: string | null;
  readonly state: 'good' | 'expired' | 'revoked';
  readonly createdBy: string;
  readonly createdAt: string;
  readonly expiresAt: string;
}

export interface NewToken extends TokenInfo {
  /** Shown this once. */
  readonly token: string;
}

export interface TokenRequest {
  readonly roles: readonly Role[];
  readonly firm?: string;
  readonly name?: string;
  readonly days?: number;
}

export async function createToken(store: Store, request: TokenRequest, createdBy: Actor): Promise<NewToken> {
  const { firm, days = TOKEN_DAYS } = request;
  const roles = [...new Set(request.roles)];
  const isMember = roles.includes('member');
  // The auctions are blind, and any other role would lift the blindfold.
  if (isMember && roles.length > 1) throw new InputError("A member's token can have no other role");
  if (isMember !== (firm !== undefined)) throw new InputError("A member's token needs a firm, and no other takes one");
  const name = statement('A name', request.name ?? `${firm ?? roles.join('-')}-${randomBytes(3).toString('hex')}`, 128);
  const terms = {
    kind: 'token',
    name,
    roles,
    firm: firm === undefined ? null : checkMemberFirm(firm),
    createdBy,
  } as const;
  const { secret, stored } = await Accounts.of(store).changing(async (accounts) => {
    await accounts.refuseIfShutOut(createdBy);
    return issue(accounts, terms, days * 24 * HOUR_MS);
  });
  return { ...tokenInfo(stored, await store.journal.time()), token: secret };
}

/** A member's ids are stored as `FIRM:ID`, and the engine's own parties are `quote:…` and `contra:…`. */
function checkMemberFirm(firm: string): string {
  if (/^(?!(quote|contra)$)[^:\p{C}]{1,64}$/u.test(firm) && firm === firm.trim()) return firm;
  throw new InputError(
    `A member's firm has up to 64 characters and no colon, and is neither quote nor contra: ${quoted(firm)}`,
  );
}

/** Newest first. */
export async function listTokens(store: Store): Promise<TokenInfo[]> {
  const time = await store.journal.time();
  return (await Accounts.of(store).tokens()).map((token) => tokenInfo(token, time));
}

/** Gives its name. */
export async function revokeToken(store: Store, id: number): Promise<string> {
  const accounts = Accounts.of(store);
  const token = (await accounts.tokens()).find((one) => one.id === id);
  if (!token) throw new NotFoundError(`There is no token ${id}.`);
  await accounts.revoke({ kind: 'token', id });
  return token.name;
}

export function tokenInfo(
  { id, name, roles, firm, createdBy, createdAt, expiresAt, revokedAt }: Credential,
  time: ExchangeTime,
): TokenInfo {
  const state = revokedAt ? 'revoked' : expiresAt <= new Date() ? 'expired' : 'good';
  return {
    id,
    name,
    roles,
    firm,
    state,
    createdBy: personOf(createdBy),
    createdAt: time.formatDate(createdAt),
    expiresAt: time.formatDate(expiresAt),
  };
}
