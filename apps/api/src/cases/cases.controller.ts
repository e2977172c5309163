import { Body, Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { CASE_ORIGINS, CASE_STATUSES, CLOSING_OUTCOMES } from '#base';
import {
  CASE_COLUMNS,
  changeCase,
  groupPast,
  listCases,
  MOST_ITEMS,
  openCase,
  readCase,
  type Case,
  type FullCase,
  type GroupPast,
} from '#cases';
import { Store } from '#store';
import { count, day, name, seen, words, yes } from '../http/fields.js';
import { pageFrom, PAGING, type Page } from '../http/paging.js';
import { Input, READERS, Route, Who } from '../http/route.js';

const CASES = z.strictObject({
  status: z.enum(CASE_STATUSES).optional(),
  owner: name.optional().describe('A name, or none'),
  group: name.optional().describe('A group, or one of its firms'),
  holds: name.optional().describe("A flag's id, or an auction as CLASS/DAY/ID"),
  overdue: yes.optional(),
  search: name.optional(),
  ...PAGING,
});
export const CASE = z.strictObject({ id: name.describe('Such as C-12') });
const items = z
  .array(
    z.strictObject({
      kind: z.enum(['flag', 'finding', 'auction']),
      ref: name.describe("A flag's id, or CLASS/DAY/ID"),
    }),
  )
  .max(MOST_ITEMS);
const TERMS = {
  title: name.optional(),
  owner: name.nullable().optional().describe('One of /v1/reviewers, or the caller'),
  due: day.nullable().optional(),
  group: name.nullable().optional().describe('The group, or the firm, that it is about'),
};
const NEW_CASE = z.strictObject({
  ...TERMS,
  title: name,
  origin: z.enum(CASE_ORIGINS).optional(),
  note: words.optional(),
  items: items.optional(),
});
const EVERY = { note: words.optional().describe('The note, the reason or the result'), seen };
const CHANGE = z.discriminatedUnion('action', [
  z.strictObject({ action: z.enum(['note', 'escalate', 'refer', 'result', 'reopen']), ...EVERY }),
  z.strictObject({ action: z.literal('change'), ...TERMS, ...EVERY }),
  z.strictObject({ action: z.enum(['add', 'remove']), items, ...EVERY }),
  z.strictObject({ action: z.literal('detach'), file: count, ...EVERY }),
  z.strictObject({ action: z.literal('close'), outcome: z.enum(CLOSING_OUTCOMES), ...EVERY }),
]);
const GROUP = z.strictObject({ group: name.describe('A group, or one of its firms') });
const READ = { allow: READERS, audit: true } as const;

@ApiTags('Cases')
@Controller()
export class CasesController {
  constructor(@Inject(Store) private readonly store: Store) {}

  @Route('GET /v1/cases', {
    summary: 'List cases',
    description: 'Undecided ones first, by due date; then the newest.',
    ...READ,
    input: CASES,
    returns: 'Case',
    paged: true,
    columns: CASE_COLUMNS,
  })
  async list(@Input() { owner, ...query }: z.infer<typeof CASES>): Promise<Page<Case>> {
    return pageFrom(
      await listCases(this.store, { ...query, owner: owner === 'none' ? null : owner }),
      query,
      ({ id }) => id,
    );
  }

  @Route('POST /v1/cases', {
    summary: 'Open a case',
    description: 'It needs a flag, a finding or an auction, unless it comes from a tip or a complaint.',
    allow: READERS,
    body: NEW_CASE,
    returns: 'FullCase',
    status: 201,
  })
  async open(@Body() body: z.infer<typeof NEW_CASE>, @Who() { actor }: Caller): Promise<FullCase> {
    return readCase(this.store, await openCase(this.store, body, actor));
  }

  @Route('GET /v1/cases/:id', { summary: 'Read a case', ...READ, input: CASE, returns: 'FullCase' })
  one(@Input() { id }: z.infer<typeof CASE>): Promise<FullCase> {
    return readCase(this.store, id);
  }

  @Route('POST /v1/cases/:id/changes', {
    summary: 'Change a case',
    description: 'Only a supervisor may refer, caution, close an escalated case, or record a result.',
    allow: READERS,
    input: CASE,
    body: CHANGE,
    returns: 'FullCase',
  })
  async change(
    @Input() { id }: z.infer<typeof CASE>,
    @Body() change: z.infer<typeof CHANGE>,
    @Who() { actor, roles }: Caller,
  ): Promise<FullCase> {
    await changeCase(this.store, id, change, { actor, isSupervisor: roles.includes('supervisor') });
    return readCase(this.store, id);
  }

  @Route('GET /v1/past', {
    summary: "Read a group's flags, cases and outcomes",
    description: 'Of every month, and under any name that its firms have had.',
    ...READ,
    input: GROUP,
    returns: 'GroupPast',
  })
  past(@Input() { group }: z.infer<typeof GROUP>): Promise<GroupPast> {
    return groupPast(this.store, group);
  }
}
