import { Body, Controller, Inject, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { TaskService } from '#jobs';
import { FINDING_STATES, Findings, findingsIn, markFinding, readFinding, type ShownFinding } from '#reconcile';
import { Store } from '#store';
import { workbookFile, XLSX } from '../http/download.js';
import { month, name, root, seen, words } from '../http/fields.js';
import { firstOf, mapPage, pageOf, PAGING, placeOf, type Page } from '../http/paging.js';
import { Input, READERS, Route, Who } from '../http/route.js';

const MONTH = z.strictObject({ month });
const LIST = MONTH.extend({ state: z.enum(FINDING_STATES).optional(), class: root.optional(), ...PAGING });
const ONE = z.strictObject({ auction: name.describe('CLASS/DAY/ID') });
const MARK = ONE.extend({
  explained: z.boolean().describe('False opens it again'),
  reason: words,
  digest: name.optional().describe('Of the finding as it was read. If that has changed since, nothing is marked'),
  seen,
});
const READ = { allow: READERS, audit: true } as const;

@ApiTags('Reconciliation and what-if')
@Controller()
export class FindingsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  @Route('GET /v1/months/:month/findings', {
    summary: "List the audit's findings",
    description:
      'Open ones, then explained ones, then undecided auctions; in each, what cost customers most comes first.',
    ...READ,
    input: LIST,
    returns: 'Finding',
    paged: true,
  })
  async list(@Input() input: z.infer<typeof LIST>): Promise<Page<ShownFinding>> {
    await this.store.months.require(input.month);
    const after = placeOf(input, z.tuple([z.int(), z.number(), z.int(), z.int(), z.int()])) ?? undefined;
    const filter = { states: input.state && [input.state], class: input.class, after };
    const found = await firstOf(findingsIn(this.store, input.month, filter), input);
    return mapPage(
      pageOf(found, input, ({ place }) => place, await new Findings(this.store).count(input.month, filter)),
      ({ finding }) => finding,
    );
  }

  @Route('GET /v1/months/:month/findings/workbook', {
    summary: "Export the audit's findings",
    ...READ,
    input: MONTH,
    gives: XLSX,
  })
  async workbook(@Input() input: z.infer<typeof MONTH>): Promise<StreamableFile> {
    return workbookFile(await this.tasks.run('findings', input.month), `findings-${input.month}`);
  }

  @Route('GET /v1/finding', {
    summary: 'Read what the audit found in one auction',
    ...READ,
    input: ONE,
    returns: 'Finding',
  })
  one(@Input() { auction }: z.infer<typeof ONE>): Promise<ShownFinding> {
    return readFinding(this.store, auction);
  }

  @Route('POST /v1/finding/marks', {
    summary: 'Mark a finding as explained, or as open again',
    allow: READERS,
    body: MARK,
    returns: 'Finding',
  })
  mark(@Body() { auction: ref, ...mark }: z.infer<typeof MARK>, @Who() { actor }: Caller): Promise<ShownFinding> {
    return markFinding(this.store, { ...mark, ref, actor });
  }
}
