import { Body, Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { statement, type Actor } from '#base';
import { ReportService, TaskService } from '#jobs';
import type { Day, Month } from '#market';
import {
  acknowledgeGaps,
  headlines,
  Holidays,
  monthStatuses,
  SignOffs,
  type Headline,
  type HourlyCoverage,
  type MonthStatus,
} from '#report';
import { Store } from '#store';
import { flagsAwaiting, noticesFor } from '#surveillance';
import { count, day, month, name, root, seen, words } from '../http/fields.js';
import { pageFrom, PAGING, type Page, type Paging } from '../http/paging.js';
import { Input, READERS, Route, SUPERVISORS, Who } from '../http/route.js';

export interface MonthSummary extends MonthStatus {
  readonly synthetic: boolean;
  /** One figure for each of the 25 items. */
  readonly headlines: readonly Headline[];
  /** Those that the data supports, and that are neither decided nor suppressed. */
  readonly flagsAwaiting: number;
  /** What the detectors could not see. */
  readonly notices: readonly string[];
}

export interface ClassCoverage {
  readonly class: string;
  /** By day. */
  readonly messages: Record<Day, number>;
}

export interface Holiday {
  readonly day: Day;
  readonly name: string;
  /** On a half day, when trading ends, as `HH:MM`. */
  readonly closesAt?: string;
  readonly by: Actor;
  /** To be sent as `seen` with a change. */
  readonly version: number;
}

const MONTH = z.strictObject({ month });
const DAY = z.strictObject({ day });
const HOLIDAY = z.strictObject({
  name,
  closesAt: z.string().optional().describe('For a half day, when trading ends, such as 12:15'),
  seen: seen.describe('The version that was read, or 0 if the day was not listed'),
});
const HOURS = MONTH.extend({ class: root.optional() });
const ACKNOWLEDGEMENT = z.strictObject({
  gaps: z.array(name).min(1).describe("The gaps' ids"),
  reason: words,
});
const REMOVAL = DAY.extend({ seen: count.optional().describe('The version that was read') });

@ApiTags('Months')
@Controller()
export class MonthsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(ReportService) private readonly reports: ReportService,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  @Route('GET /v1/months', {
    summary: 'List the months that have data or were signed',
    description: 'Newest first.',
    allow: READERS,
    returns: 'Notes',
  })
  async list(): Promise<Month[]> {
    const signed = (await new SignOffs(this.store).signings()).map((signing) => signing.month);
    return [...new Set([...(await this.store.months.withData()), ...signed])].sort().reverse();
  }

  @Route('GET /v1/months/:month', {
    summary: "Read a month's state and headline figures",
    allow: READERS,
    input: MONTH,
    returns: 'MonthSummary',
    audit: true,
  })
  async one(@Input() input: z.infer<typeof MONTH>): Promise<MonthSummary> {
    const { store, reports } = this;
    const [status] = (await monthStatuses(store, input.month, (one) => reports.remembered(one))) as [MonthStatus];
    const [{ items, basis }, flags] = [await reports.remembered(input.month), await flagsAwaiting(store, input.month)];
    return {
      ...status,
      synthetic: basis.synthetic,
      headlines: headlines(items),
      notices: await noticesFor(store, [input.month]),
      flagsAwaiting: flags.length,
    };
  }

  @Route('GET /v1/months/:month/coverage', {
    summary: 'Count messages by class and day',
    description: 'The busiest class first.',
    allow: READERS,
    input: MONTH.extend(PAGING),
    returns: 'ClassCoverage',
    paged: true,
  })
  async coverage(@Input() input: z.infer<typeof MONTH> & Paging): Promise<Page<ClassCoverage>> {
    return pageFrom(await this.store.months.coverage(input.month), input, (one) => one.class);
  }

  @Route('GET /v1/months/:month/hours', {
    summary: 'Count messages by feed, day and hour',
    allow: READERS,
    input: HOURS,
    returns: 'HourlyCoverage',
  })
  hours(@Input() input: z.infer<typeof HOURS>): Promise<HourlyCoverage> {
    return this.tasks.run('coverage', { month: input.month, root: input.class ?? null });
  }

  @Route('POST /v1/months/:month/acknowledgements', {
    summary: 'Acknowledge gaps in the data',
    description: "A gap's id changes when the gap does, so one that has changed since it was read is refused with 409.",
    allow: SUPERVISORS,
    input: MONTH,
    body: ACKNOWLEDGEMENT,
  })
  async acknowledge(
    @Input() input: z.infer<typeof MONTH>,
    @Body() body: z.infer<typeof ACKNOWLEDGEMENT>,
    @Who() { actor }: Caller,
  ): Promise<void> {
    await acknowledgeGaps(this.store, await this.reports.remembered(input.month), { ...body, actor });
  }

  @Route('GET /v1/holidays', {
    summary: 'List holidays',
    allow: READERS,
    input: z.strictObject(PAGING),
    returns: 'Holiday',
    paged: true,
  })
  async holidays(@Input() paging: Paging): Promise<Page<Holiday>> {
    const all = (await new Holidays(this.store).list()).map((one) => ({
      day: one.day,
      name: one.name,
      closesAt: one.closesAt,
      by: one.actor,
      version: one.version,
    }));
    return pageFrom(all, paging, (one) => one.day);
  }

  @Route('PUT /v1/holidays/:day', {
    summary: 'Add a holiday or a half day',
    allow: SUPERVISORS,
    input: DAY,
    body: HOLIDAY,
  })
  addHoliday(
    @Input() input: z.infer<typeof DAY>,
    @Body() body: z.infer<typeof HOLIDAY>,
    @Who() { actor }: Caller,
  ): Promise<void> {
    return new Holidays(this.store).set(
      [input.day],
      statement('A name', body.name, 128),
      actor,
      body.seen,
      body.closesAt,
    );
  }

  @Route('DELETE /v1/holidays/:day', { summary: 'Remove a holiday', allow: SUPERVISORS, input: REMOVAL })
  removeHoliday(@Input() input: z.infer<typeof REMOVAL>, @Who() { actor }: Caller): Promise<void> {
    return new Holidays(this.store).remove([input.day], actor, input.seen);
  }
}
