import { Body, Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { NotFoundError } from '#base';
import { ReplayService, RequestedJobs, VerifyService } from '#jobs';
import type { Preview } from '#replay';
import { unfinishedWork } from '#report';
import { Store, type ClassDay, type FailedDay } from '#store';
import { count, day, month, root, yes } from '../http/fields.js';
import { mapPage, pageOf, PAGING, placeOf, type Page } from '../http/paging.js';
import { Input, READERS, Route, SUPERVISORS, Who } from '../http/route.js';
import { CONFIRMATION, confirmed, previewOf, type Change, type Confirmation } from './confirmation.js';
import { JOB_KINDS, JobRunner, presentJob, type Job } from './job-runner.js';

export type Failure = Pick<FailedDay, 'class' | 'day' | 'laterDays' | 'cause'>;

const CLASS_DAY = z.strictObject({ class: root, day });
const FOLLOWERS = [...READERS, 'feed'] as const;
const JOBS = z.strictObject({ kind: z.enum(JOB_KINDS).optional(), ...PAGING });
const HEAD = z
  .string()
  .trim()
  .regex(/^\d{1,9}:[0-9a-f]{64}$/i, 'must be a number, a colon and 64 hex digits, as verify gives it');
const VERIFY = z.strictObject({
  head: HEAD.optional().describe("A ledger's head that was kept elsewhere"),
  since: HEAD.optional().describe('Check this head, and only what followed it'),
  replay: z.boolean().optional().describe('Also run the messages again'),
  month: month.optional().describe('Run only this month again'),
});

/** A feed sees only what it asked for. */
const ownOnly = ({ roles, credentialId }: Caller): { credentialId?: number } =>
  roles.includes('analyst') ? {} : { credentialId };

const VIEWS = 'Keep the stored events, and build only their views again';
const RERUN = CONFIRMATION.extend({ views: z.boolean().optional().describe(VIEWS) });
const RERUN_PREVIEW = z.strictObject({ month, views: yes.optional().describe(VIEWS) });

@ApiTags('Jobs')
@Controller()
export class JobsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(ReplayService) private readonly replays: ReplayService,
    @Inject(VerifyService) private readonly verifier: VerifyService,
    @Inject(JobRunner) private readonly jobs: JobRunner,
  ) {}

  @Route('GET /v1/jobs', {
    summary: 'List jobs',
    description: 'Newest first. A feed sees its own.',
    allow: FOLLOWERS,
    input: JOBS,
    returns: 'Job',
    paged: true,
  })
  async list(@Input() { kind, ...paging }: z.infer<typeof JOBS>, @Who() caller: Caller): Promise<Page<Job>> {
    const [requested, filter] = [new RequestedJobs(this.store), { kind, ...ownOnly(caller) }];
    const jobs = await requested.list(filter, paging.limit + 1, placeOf(paging, count));
    const time = await this.store.journal.time();
    return mapPage(
      pageOf(jobs, paging, ({ id }) => id, await requested.count(filter)),
      (job) => ({ ...presentJob(job, time), ...(['whatIf', 'prints'].includes(job.kind) && { result: null }) }),
    );
  }

  @Route('GET /v1/jobs/:id', {
    summary: "Read a job's progress or result",
    allow: FOLLOWERS,
    input: z.strictObject({ id: count }),
    returns: 'Job',
  })
  async one(@Input() { id }: { id: number }, @Who() caller: Caller): Promise<Job> {
    const [job] = await new RequestedJobs(this.store).list({ id, ...ownOnly(caller) }, 1);
    if (!job) throw new NotFoundError(`There is no job ${id}.`);
    if (job.kind === 'whatIf' && job.result)
      await this.store.audit.add({ actor: caller.actor, action: 'read a what-if', subject: { id } });
    return presentJob(job, await this.store.journal.time());
  }

  @Route('GET /v1/unfinished', {
    summary: 'See what awaits its replay, and why it failed',
    allow: READERS,
    returns: 'Notes',
  })
  unfinished(): Promise<string[]> {
    return unfinishedWork(this.store);
  }

  @Route('POST /v1/unfinished/resumption', {
    summary: 'Finish an interrupted replay',
    allow: SUPERVISORS,
    returns: 'Job',
    status: 202,
  })
  resume(@Who() caller: Caller): Promise<Job> {
    return this.jobs.start('resume', 'Finish what is unfinished', caller, (onProgress) =>
      this.replays.resume(onProgress).then(() => ({})),
    );
  }

  @Route('GET /v1/failed-days', {
    summary: 'List the class-days that have failed',
    allow: READERS,
    returns: 'FailedDays',
  })
  async failedDays(): Promise<Failure[]> {
    const failed = await this.store.publisher.failedDays();
    return failed.map(({ class: root, day, laterDays, cause }) => ({ class: root, day, laterDays, cause }));
  }

  @Route('POST /v1/failed-days/:class/:day/set-aside', {
    summary: 'Go on without a class-day that fails',
    allow: SUPERVISORS,
    input: CLASS_DAY,
    body: CONFIRMATION,
    returns: 'Job',
    status: 202,
  })
  async setAside(@Input() input: ClassDay, @Body() body: Confirmation, @Who() caller: Caller): Promise<Job> {
    const work = await confirmed(this.settingAside(input), body, caller);
    return this.jobs.change('rerun', `Set aside class ${input.class} on ${input.day}`, caller, work);
  }

  @Route('GET /v1/failed-days/:class/:day/set-aside/preview', {
    summary: 'See what setting a class-day aside would do',
    allow: SUPERVISORS,
    input: CLASS_DAY,
    returns: 'Preview',
  })
  previewSetAside(@Input() input: ClassDay, @Who() caller: Caller): Promise<Preview> {
    return previewOf(this.settingAside(input), caller);
  }

  @Route('POST /v1/months/:month/reruns', {
    summary: 'Run a month again',
    allow: SUPERVISORS,
    input: z.strictObject({ month }),
    body: RERUN,
    returns: 'Job',
    status: 202,
  })
  async rerun(
    @Input() input: { month: string },
    @Body() body: z.infer<typeof RERUN>,
    @Who() caller: Caller,
  ): Promise<Job> {
    const work = await confirmed(this.rerunning(input.month, body.views), body, caller);
    await this.store.months.require(input.month);
    return this.jobs.change('rerun', `Run ${input.month} again`, caller, work);
  }

  @Route('GET /v1/months/:month/reruns/preview', {
    summary: 'See what running a month again would do',
    allow: SUPERVISORS,
    input: RERUN_PREVIEW,
    returns: 'Preview',
  })
  previewRerun(@Input() input: z.infer<typeof RERUN_PREVIEW>, @Who() caller: Caller): Promise<Preview> {
    return previewOf(this.rerunning(input.month, input.views), caller);
  }

  @Route('POST /v1/verifications', {
    summary: 'Verify the record',
    allow: READERS,
    body: VERIFY,
    returns: 'Job',
    status: 202,
  })
  verify(@Body() body: z.infer<typeof VERIFY>, @Who() caller: Caller): Promise<Job> {
    const replay = body.replay ?? body.month !== undefined;
    const what = body.since === undefined ? 'the record' : `what followed entry ${Number.parseInt(body.since)}`;
    return this.jobs.start(
      'verify',
      `Verify ${what}${replay ? ', and run its messages again' : ''}`,
      caller,
      async (onProgress) => ({
        verify: await this.verifier.verify({ ...body, replay }, onProgress),
      }),
    );
  }

  private settingAside(classDay: ClassDay): Change {
    return (asking, onProgress) => this.replays.setAside({ ...asking, ...classDay }, onProgress);
  }

  private rerunning(month: string, viewsOnly: boolean | undefined): Change {
    return (asking, onProgress) => this.replays.rerun({ ...asking, month, viewsOnly }, onProgress);
  }
}
