import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { InputError } from '#base';

export const LEAST_PASSWORD = 12;
const MOST_PASSWORD = 256;
/** One of OWASP's settings for scrypt. They are stored with each hash, so they can be raised. */
const COST = { N: 2 ** 15, r: 8, p: 3 };

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { ...cost, maxmem: 256 * cost.N * cost.r }, (error, key) => {
      if (error) reject(error);
      else resolve(key);
    });
  });
}

export async function hashPassword(password: string): Promise<string> {
  if (password.length < LEAST_PASSWORD || password.length > MOST_PASSWORD) {
    throw new InputError(`A password has from ${LEAST_PASSWORD} to ${MOST_PASSWORD} characters`);
  }
  const salt = randomBytes(16).toString('hex');
  return ['scrypt', COST.N, COST.r, COST.p, salt, (await derive(password, salt, COST)).toString('hex')].join('$');
}

/** It takes as long with no hash, so that its time does not say whether a user exists. */
export async function isPassword(password: string, stored: string | null): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', key] = stored?.split('$') ?? [];
  const derived = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'hex'));
}
