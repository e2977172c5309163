import { addUser, createLink, createToken, linkPath, listTokens, revokeToken } from '#access';
import type { Role } from '#market';
import { withRecord } from '../database.js';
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
  return withRecord(async (record) => {
    const { id, name, token, expiresAt } = await createToken(
      record,
      { ...options, roles: options.role },
      commandLineActor(options),
    );
    console.error(`Token ${id}, named ${name}, lasts until ${clock(expiresAt)}. It cannot be shown again.`);
    await write(`${token}\n`);
  });
}

export function tokens({ json }: JsonOptions): Promise<void> {
  return withRecord(async (record) => {
    const all = await listTokens(record);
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
  return withRecord(async (record) => {
    await revokeToken(record, id);
    await write(`Token ${id} is revoked.\n`);
  });
}

export function invite(name: string, options: ActingOptions & { readonly role?: readonly Role[] }): Promise<void> {
  const origin = publicUrl()?.origin ?? `http://127.0.0.1:${DEFAULT_PORT}`;
  return withRecord(async (record) => {
    if (options.role) await addUser(record, name, options.role);
    await write(`${origin}${linkPath(await createLink(record, name, commandLineActor(options)))}\n`);
  });
}
