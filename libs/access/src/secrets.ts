import { randomBytes } from 'node:crypto';
import { hashOfText, type Credential } from '#store';
import type { Accounts } from './accounts.js';

export const HOUR_MS = 3_600_000;

type Terms = Pick<Credential, 'kind' | 'name' | 'createdBy'> & Partial<Pick<Credential, 'roles' | 'firm'>>;

/** The secret is 256 random bits, so a plain hash keeps it safe. It is shown once, and the prefix lets scanners find a leaked one. */
export async function issue(
  accounts: Accounts,
  terms: Terms,
  lastsMs: number,
): Promise<{ secret: string; stored: Credential }> {
  const secret = `gavel_${randomBytes(32).toString('base64url')}`;
  const expiresAt = new Date(Date.now() + lastsMs);
  const stored = await accounts.addCredential({
    roles: [],
    firm: null,
    ...terms,
    secretHash: hashOfText(secret),
    expiresAt,
  });
  return { secret, stored };
}
