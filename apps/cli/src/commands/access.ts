import { addUser, createLink, createToken, linkPath, listTokens, revokeToken } from '#access';
import type { Role } from '#base';
import { withStore } from '../database.js';
import { commandLineActor, DEFAULT_PORT, type ActingOptions } from '../environment.js';
import { publicUrl } from '../server-settings.js';
import { write, writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { clock, renderTable } from '../terminal/tables.js';

interface TokenOptions extends ActingOptions {
  readonly role: readonly Role[];
  readonly firm?: string;
  readonly name?: string;
  readonly days?: number;
}

export function newToken(options: TokenOptions): Promise<void> {
  return withStore(async (store) => {
    const { id, name, token, expiresAt } = await createToken(
      store,
      { ...options, roles: options.role },
      commandLineActor(options),
    );
    console.error(`Token ${id}, named ${name}, lasts until ${clock(expiresAt)}. It cannot be shown again.`);
    await write(`${token}\n`);
  });
}

export function tokens({ json }: JsonOptions): Promise<void> {
  return withStore(async (store) => {
    const all = await listTokens(store);
    const columns = ['Token', 'Name', 'Roles', 'Firm', 'State', 'Until'].map(
      (header) => ({ header, kind: 'text' }) as const,
    );
    const rows = all.map(({ id, name, roles, firm, state, expiresAt }) => [
      id,
      name,
      roles.join(', '),
      firm ?? undefined,
      state,
      clock(expiresAt),
    ]);
    return json
      ? writeJson(all)
      : writeSections([renderTable({ name: '', title: 'Tokens', note: 'In exchange time.', columns, rows })]);
  });
}

export function revoke(id: number): Promise<void> {
  return withStore(async (store) => {
    await revokeToken(store, id);
    await write(`Token ${id} is revoked.\n`);
  });
}

export function invite(name: string, options: ActingOptions & { readonly role?: readonly Role[] }): Promise<void> {
  const origin = publicUrl()?.origin ?? `http://127.0.0.1:${DEFAULT_PORT}`;
  return withStore(async (store) => {
    if (options.role) await addUser(store, name, options.role);
    await write(`${origin}${linkPath(await createLink(store, name, commandLineActor(options)))}\n`);
  });
}
