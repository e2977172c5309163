import { Body, Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  addUser,
  changeUser,
  createLink,
  createToken,
  linkPath,
  listTokens,
  listUsers,
  MOST_TOKEN_DAYS,
  readAuditLog,
  revokeToken,
  type Audited,
  type Caller,
  type NewToken,
  type TokenInfo,
  type UserInfo,
} from '#access';
import { ROLES, USER_ROLES } from '#base';
import { Store } from '#store';
import { count, name, seen } from '../http/fields.js';
import { pageFrom, pageOf, PAGING, placeOf, type Page, type Paging } from '../http/paging.js';
import { ADMINS, Input, Route, Who } from '../http/route.js';

export interface SignInLink {
  /** On this server. It works once, within a day. */
  readonly path: string;
}

const LIST = z.strictObject(PAGING);
const USER = z.strictObject({ name });
const NO_ROLE = 'Choose at least one role.';
const userRoles = z.array(z.enum(USER_ROLES)).min(1, NO_ROLE);
const NEW_USER = z.strictObject({ name, roles: userRoles });
const USER_CHANGE = z.strictObject({
  roles: userRoles.optional(),
  disabled: z.boolean().optional().describe('True also revokes the tokens that are listed with the user'),
  keepTokens: z.boolean().optional().describe('With disabled, leaves those tokens working'),
  seen,
});
const NEW_TOKEN = z.strictObject({
  roles: z.array(z.enum(ROLES)).min(1, NO_ROLE),
  firm: name.optional().describe('For a member'),
  name: name.optional(),
  days: z.int().min(1).max(MOST_TOKEN_DAYS).optional(),
});
const AUDIT = z.strictObject({ search: name.optional().describe('Text to look for in what is shown'), ...PAGING });

@ApiTags('Administration')
@Controller()
export class AdminController {
  constructor(@Inject(Store) private readonly store: Store) {}

  @Route('GET /v1/users', { summary: 'List users', allow: ADMINS, input: LIST, returns: 'UserInfo', paged: true })
  async users(@Input() paging: Paging): Promise<Page<UserInfo>> {
    return pageFrom(await listUsers(this.store), paging, (user) => user.name);
  }

  @Route('POST /v1/users', {
    summary: 'Add a user',
    description: 'For OpenID Connect, name them by their email address.',
    allow: ADMINS,
    body: NEW_USER,
    returns: 'SignInLink',
    status: 201,
  })
  async addUser(@Body() body: z.infer<typeof NEW_USER>, @Who() caller: Caller): Promise<SignInLink> {
    await addUser(this.store, body.name, body.roles);
    return this.link(body, caller);
  }

  @Route('PATCH /v1/users/:name', { summary: 'Change a user', allow: ADMINS, input: USER, body: USER_CHANGE })
  async changeUser(
    @Input() user: z.infer<typeof USER>,
    @Body() change: z.infer<typeof USER_CHANGE>,
    @Who() { actor }: Caller,
  ): Promise<void> {
    await changeUser(this.store, user.name, change, actor);
  }

  @Route('POST /v1/users/:name/links', {
    summary: 'Make a one-time link',
    description: 'It signs the user in and lets them set a password.',
    allow: ADMINS,
    input: USER,
    returns: 'SignInLink',
    status: 201,
  })
  async link(@Input() user: z.infer<typeof USER>, @Who() { actor }: Caller): Promise<SignInLink> {
    return { path: linkPath(await createLink(this.store, user.name, actor)) };
  }

  @Route('GET /v1/tokens', { summary: 'List tokens', allow: ADMINS, input: LIST, returns: 'TokenInfo', paged: true })
  async tokens(@Input() paging: Paging): Promise<Page<TokenInfo>> {
    return pageFrom(await listTokens(this.store), paging, ({ id }) => id);
  }

  @Route('POST /v1/tokens', {
    summary: 'Create a token',
    allow: ADMINS,
    body: NEW_TOKEN,
    returns: 'NewToken',
    status: 201,
  })
  createToken(@Body() body: z.infer<typeof NEW_TOKEN>, @Who() { actor }: Caller): Promise<NewToken> {
    return createToken(this.store, body, actor);
  }

  @Route('DELETE /v1/tokens/:id', { summary: 'Revoke a token', allow: ADMINS, input: z.strictObject({ id: count }) })
  async revokeToken(@Input() { id }: { id: number }): Promise<void> {
    await revokeToken(this.store, id);
  }

  @Route('GET /v1/audit', {
    summary: 'Read the audit log',
    description: 'One row for each action, newest first.',
    allow: ADMINS,
    input: AUDIT,
    returns: 'Audited',
    paged: true,
  })
  async audit(@Input() { search, ...paging }: z.infer<typeof AUDIT>): Promise<Page<Audited>> {
    const query = { search, limit: paging.limit + 1, before: placeOf(paging, count) };
    const { entries, total } = await readAuditLog(this.store, query);
    return pageOf(entries, paging, ({ id }) => id, total);
  }
}
