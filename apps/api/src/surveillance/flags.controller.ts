import { Body, Controller, Inject, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { InputError, NotAllowedError, PATTERNS, REVIEW_ACTIONS, SAVED_NAME, STATUSES } from '#base';
import { TaskService } from '#jobs';
import { Store } from '#store';
import {
  assignFlags,
  FLAG_COLUMNS,
  listFlags,
  listReviewers,
  monthsToRead,
  noticesFor,
  readFlag,
  reviewFlag,
  type Flag,
  type FullFlag,
  type Instance,
  type Profile,
} from '#surveillance';
import { workbookFile, XLSX } from '../http/download.js';
import { count, month, name, root, words, yes } from '../http/fields.js';
import { pageFrom, PAGING, type Page } from '../http/paging.js';
import { Input, READERS, Route, Who } from '../http/route.js';

const NO_PATTERN = `must be the name of a saved detector, or one of ${PATTERNS.join(', ')}`;
export const pattern = z.union([z.enum(PATTERNS), z.string().regex(SAVED_NAME, NO_PATTERN)], NO_PATTERN);
const FLAGS = z.strictObject({
  month: month.optional(),
  pattern: pattern.optional(),
  group: name.optional(),
  class: root.optional(),
  status: z.enum(STATUSES).optional(),
  owner: name.optional().describe('A name, or none'),
  search: name.optional(),
  suppressed: yes.optional().describe('True lists those that a suppression hides, and no others'),
  ...PAGING,
});
const ONE = z.strictObject({ id: name });
const FLAG = ONE.extend({ at: count.optional().describe('As it stood at this version') });
const INSTANCES = FLAG.extend(PAGING);
const REVIEW = z.strictObject({
  action: z.enum(REVIEW_ACTIONS),
  note: words.optional().describe('The reason, or the comment'),
  owner: name.nullable().optional().describe('For assign: one of /v1/reviewers, or the caller'),
  seen: z.int().min(1).optional().describe('Do nothing if the flag has moved past this version'),
});
const ASSIGNMENT = z.strictObject({
  flags: z
    .array(z.strictObject({ id: name, seen: z.int().min(1) }))
    .min(1)
    .max(200),
  owner: name.nullable(),
});
const PROFILE = z.strictObject({ group: name, month });

const READ = { allow: READERS, audit: true } as const;

@ApiTags('Flags')
@Controller()
export class FlagsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  @Route('GET /v1/flags', {
    summary: 'List flags',
    description: 'Most urgent first, without their instances. See also /v1/notices.',
    ...READ,
    input: FLAGS,
    returns: 'Flag',
    paged: true,
    columns: FLAG_COLUMNS,
  })
  async list(@Input() { owner, ...query }: z.infer<typeof FLAGS>): Promise<Page<Flag>> {
    await monthsToRead(this.store, query.month);
    return pageFrom(
      await listFlags(this.store, { suppressed: false, ...query, owner: owner === 'none' ? null : owner }),
      query,
      ({ id }) => id,
    );
  }

  @Route('GET /v1/notices', {
    summary: 'See what the detectors could not see',
    allow: READERS,
    input: z.strictObject({ month: month.optional() }),
    returns: 'Notes',
  })
  async notices(@Input() input: { month?: string }): Promise<string[]> {
    return noticesFor(this.store, await monthsToRead(this.store, input.month));
  }

  @Route('GET /v1/reviewers', { summary: 'List the users who can own a flag', allow: READERS, returns: 'Notes' })
  reviewers(): Promise<string[]> {
    return listReviewers(this.store);
  }

  @Route('POST /v1/flags/assignments', {
    summary: 'Assign several flags',
    description: 'All of them or, if any has moved on, none.',
    allow: READERS,
    body: ASSIGNMENT,
  })
  assign(@Body() { flags, owner }: z.infer<typeof ASSIGNMENT>, @Who() { actor }: Caller): Promise<void> {
    return assignFlags(this.store, flags, owner, actor);
  }

  @Route('GET /v1/flags/:id', { summary: 'Read a flag', ...READ, input: FLAG, returns: 'Flag' })
  async one(@Input() { id, at }: z.infer<typeof FLAG>): Promise<Flag> {
    return withoutInstances(await readFlag(this.store, id, at));
  }

  @Route('GET /v1/flags/:id/instances', {
    summary: "List a flag's instances",
    ...READ,
    input: INSTANCES,
    returns: 'Instance',
    paged: true,
  })
  async instances(@Input() { id, at, ...paging }: z.infer<typeof INSTANCES>): Promise<Page<Instance>> {
    return pageFrom((await readFlag(this.store, id, at)).evidence.instances, paging, ({ key }) => key);
  }

  @Route('GET /v1/flags/:id/workbook', { summary: "Export a flag's evidence", ...READ, input: FLAG, gives: XLSX })
  async workbook(@Input() { id, at }: z.infer<typeof FLAG>): Promise<StreamableFile> {
    return workbookFile(await this.tasks.run('evidence', await readFlag(this.store, id, at)), `flag-${id}`);
  }

  @Route('POST /v1/flags/:id/reviews', {
    summary: 'Review a flag',
    description: 'Only a supervisor may refer.',
    allow: READERS,
    input: ONE,
    body: REVIEW,
    returns: 'Flag',
  })
  async review(
    @Input() { id }: z.infer<typeof ONE>,
    @Body() review: z.infer<typeof REVIEW>,
    @Who() { actor, roles }: Caller,
  ): Promise<Flag> {
    if (review.action === 'refer' && !roles.includes('supervisor'))
      throw new NotAllowedError('Referring a flag needs the role supervisor.');
    if (review.action !== 'assign' && review.owner !== undefined) throw new InputError('Only assign takes an owner.');
    await reviewFlag(this.store, { ...review, flagId: id, actor });
    return this.one({ id });
  }

  @Route('GET /v1/groups/:group', { summary: 'Profile a group', ...READ, input: PROFILE, returns: 'Profile' })
  profile(@Input() input: z.infer<typeof PROFILE>): Promise<Profile> {
    return this.tasks.run('profile', input);
  }
}

function withoutInstances(flag: FullFlag): Flag {
  const evidence = { ...flag.evidence, instances: undefined };
  return { ...flag, evidence };
}
