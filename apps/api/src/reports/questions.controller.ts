import { Body, Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { listed, printable } from '#base';
import { EngineService } from '#jobs';
import { DIFFERENCE_KINDS } from '#market';
import {
  Differences,
  differencesIn,
  readChange,
  readReconciliation,
  type ListedDifference,
  type Reconciliation,
} from '#reconcile';
import { Store } from '#store';
import { JobRunner, type Job } from '../data/job-runner.js';
import { month, root } from '../http/fields.js';
import { firstOf, mapPage, pageOf, PAGING, placeOf, type Page } from '../http/paging.js';
import { Input, READERS, Route, Who } from '../http/route.js';

const MONTH = z.strictObject({ month });
const DIFFERENCES = MONTH.extend({ kind: z.enum(DIFFERENCE_KINDS).optional(), ...PAGING });
const CHANGE = z.strictObject({
  set: z.record(z.string().max(64), z.unknown()).describe('Class settings by name, as in a class message'),
  classes: z.array(root).max(1000).optional().describe('Change only these'),
});

@ApiTags('Reconciliation and what-if')
@Controller()
export class QuestionsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(EngineService) private readonly engine: EngineService,
    @Inject(JobRunner) private readonly jobs: JobRunner,
  ) {}

  @Route('GET /v1/months/:month/reconciliation', {
    summary: 'Reconcile a month',
    allow: READERS,
    input: MONTH,
    returns: 'Reconciliation',
    audit: true,
  })
  reconciliation(@Input() input: z.infer<typeof MONTH>): Promise<Reconciliation> {
    return readReconciliation(this.store, input.month);
  }

  @Route('GET /v1/months/:month/differences', {
    summary: 'List where recorded trades and the rules differ',
    description: 'The first in each series and day, and then the rest.',
    allow: READERS,
    input: DIFFERENCES,
    returns: 'ListedDifference',
    paged: true,
  })
  async differences(@Input() input: z.infer<typeof DIFFERENCES>): Promise<Page<ListedDifference>> {
    await this.store.months.require(input.month);
    const after = placeOf(input, z.tuple([z.int(), z.int(), z.int(), z.int()])) ?? undefined;
    const found = await firstOf(differencesIn(this.store, input.month, { kind: input.kind, after }), input);
    return mapPage(
      pageOf(found, input, ({ place }) => place, await new Differences(this.store).count(input.month, input.kind)),
      ({ difference }) => difference,
    );
  }

  @Route('POST /v1/months/:month/what-ifs', {
    summary: 'Run a month under other settings',
    description: 'The record is not touched.',
    allow: READERS,
    input: MONTH,
    body: CHANGE,
    returns: 'Job',
    status: 202,
  })
  async whatIf(
    @Input() input: z.infer<typeof MONTH>,
    @Body() { set, classes }: z.infer<typeof CHANGE>,
    @Who() caller: Caller,
  ): Promise<Job> {
    const change = readChange(set, classes);
    await this.store.months.require(input.month);
    const values = listed(Object.entries(set).map(([name, value]) => `${name}=${String(value)}`));
    const title = printable(
      `${input.month} with ${values || 'no change'}${classes?.length ? ` in ${listed(classes, 5)}` : ''}`,
    );
    return this.jobs.start('whatIf', title, caller, async (onProgress) => ({
      whatIf: await this.engine.whatIf(input.month, change, onProgress),
    }));
  }
}
