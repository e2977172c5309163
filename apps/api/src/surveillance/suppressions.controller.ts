import { Body, Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { Store } from '#store';
import { liftSuppression, listSuppressions, readSuppression, suppress, type ListedSuppression } from '#surveillance';
import { count, day, name, root, words } from '../http/fields.js';
import { pageFrom, PAGING, type Page, type Paging } from '../http/paging.js';
import { Input, READERS, Route, SUPERVISORS, Who } from '../http/route.js';
import { pattern } from './flags.controller.js';

const NEW = z.strictObject({
  pattern,
  group: name.describe('A group, or one of its firms'),
  class: root.nullable().default(null),
  until: day.describe('Its last day, within a year'),
  reason: words,
});

@ApiTags('Flags')
@Controller()
export class SuppressionsController {
  constructor(@Inject(Store) private readonly store: Store) {}

  @Route('GET /v1/suppressions', {
    summary: 'List suppressions',
    description: 'Newest first. /v1/flags?suppressed=true lists what they hide.',
    allow: READERS,
    audit: true,
    input: z.strictObject(PAGING),
    returns: 'ListedSuppression',
    paged: true,
  })
  async list(@Input() paging: Paging): Promise<Page<ListedSuppression>> {
    return pageFrom(await listSuppressions(this.store), paging, ({ id }) => id);
  }

  @Route('POST /v1/suppressions', {
    summary: "Suppress a group's harmless pattern",
    allow: SUPERVISORS,
    body: NEW,
    returns: 'ListedSuppression',
    status: 201,
  })
  async add(@Body() body: z.infer<typeof NEW>, @Who() { actor }: Caller): Promise<ListedSuppression> {
    return readSuppression(this.store, await suppress(this.store, { ...body, actor }));
  }

  @Route('POST /v1/suppressions/:id/lifting', {
    summary: 'Lift a suppression',
    allow: SUPERVISORS,
    input: z.strictObject({ id: count }),
    body: z.strictObject({ reason: words }),
  })
  lift(
    @Input() { id }: { id: number },
    @Body() { reason }: { reason: string },
    @Who() { actor }: Caller,
  ): Promise<void> {
    return liftSuppression(this.store, id, reason, actor);
  }
}
