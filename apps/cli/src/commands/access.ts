import {
  addUser,
  changeUser,
  createLink,
  createToken,
  linkPath,
  listTokens,
  listUsers,
  readAuditLog,
  revokeToken,
  type TokenInfo,
} from '#access';
import { counted, printable, type Role } from '#base';
import { withStore } from '../database.js';
import { commandLineActor, DEFAULT_PORT, publicUrl, type ActingOptions } from '../environment.js';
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
    return json ? writeJson(all) : writeSections([tokenTable('Tokens', all)]);
  });
}

function tokenTable(title: string, all: readonly TokenInfo[]): string {
  const rows = all.map(({ id, name, roles, firm, state, expiresAt }) => [
    id,
    name,
    roles.join(', '),
    firm ?? undefined,
    state,
    clock(expiresAt),
  ]);
  return table(title, ['Token', 'Name', 'Roles', 'Firm', 'State', 'Until'], rows);
}

function table(title: string, headers: readonly string[], rows: (string | number | undefined)[][]): string {
  const columns = headers.map((header) => ({ header, kind: 'text' }) as const);
  return renderTable({ name: '', title, note: 'In exchange time.', columns, rows });
}

export function revoke(id: number): Promise<void> {
  return withStore(async (store) => {
    const name = await revokeToken(store, id);
    await write(`Token ${id} is revoked. It was named ${printable(name)}.\n`);
  });
}

export function users({ json }: JsonOptions): Promise<void> {
  return withStore(async (store) => {
    const all = await listUsers(store);
    if (json) return writeJson(all);
    const rows = all.map(({ name, roles, disabled, signedInAt, tokens: theirs }) => [
      name,
      roles.join(', '),
      disabled ? 'disabled' : 'enabled',
      signedInAt === null ? 'never' : clock(signedInAt),
      theirs.map((token) => `${token.id} (${token.name})`).join(', '),
    ]);
    return writeSections([table('Users', ['Name', 'Roles', 'State', 'Last signed in', 'Working tokens'], rows)]);
  });
}

export function disable(name: string, options: ActingOptions & { readonly keepTokens?: boolean }): Promise<void> {
  const [{ keepTokens }, actor] = [options, commandLineActor(options)];
  return withStore(async (store) => {
    const theirs = await changeUser(store, name, { disabled: true, keepTokens }, actor);
    if (theirs.length === 0) return write(`${printable(name)} is disabled, and has no token that works.\n`);
    const now = theirs.map((token) => (keepTokens ? token : { ...token, state: 'revoked' as const }));
    return writeSections([
      `${printable(name)} is disabled.`,
      tokenTable(keepTokens ? 'These tokens still work' : 'These tokens were revoked', now),
    ]);
  });
}

export function enable(name: string, options: ActingOptions): Promise<void> {
  const actor = commandLineActor(options);
  return withStore(async (store) => {
    await changeUser(store, name, { disabled: false }, actor);
    await write(`${printable(name)} is enabled.\n`);
  });
}

export function invite(name: string, options: ActingOptions & { readonly role?: readonly Role[] }): Promise<void> {
  const origin = publicUrl()?.origin ?? `http://127.0.0.1:${DEFAULT_PORT}`;
  return withStore(async (store) => {
    if (options.role) await addUser(store, name, options.role);
    await write(`${origin}${linkPath(await createLink(store, name, commandLineActor(options)))}\n`);
  });
}

export function auditLog({
  json,
  ...query
}: JsonOptions & { readonly search?: string; readonly limit: number }): Promise<void> {
  return withStore(async (store) => {
    const { entries, total } = await readAuditLog(store, query);
    if (json) return writeJson(entries);
    const some = entries.length < total ? `, of which these are the latest ${entries.length}` : '';
    return writeSections([
      table(
        `Audit log: ${counted(total, 'entry', 'entries')}${some}`,
        ['When', 'Who', 'From', 'What', 'Outcome', 'To what'],
        entries.map(({ shown }) => Object.values(shown)),
      ),
    ]);
  });
}
