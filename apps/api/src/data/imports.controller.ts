import { Body, Controller, Inject, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import type { Caller } from '#access';
import { ReplayService, type ReplayResult } from '#jobs';
import {
  InputError,
  listed,
  NotAllowedError,
  presentMessage,
  printable,
  refOf,
  statement,
  type BadLine,
  type MessageRef,
} from '#market';
import { AuditRecord } from '#record';
import { findImport, listImports, type ListedImport } from '#replay';
import { count, name, words, yes } from '../http/fields.js';
import { firstOf, mapPage, pageFrom, pageOf, PAGING, placeOf, type Page, type Paging } from '../http/paging.js';
import { Input, READERS, Route, SUPERVISORS, Who, type Call } from '../http/route.js';
import { Settings } from '../settings.js';
import { JobRunner, type Job, type JobResult } from './job-runner.js';
import { Upload } from './uploads.js';

export interface StoredMessage {
  readonly name: MessageRef;
  /** As a line of a file would give it. */
  readonly message: Record<string, unknown>;
}

const line = z.coerce.number().int().min(1);
const ONE = z.strictObject({ id: count });
const LINES = z.strictObject({ id: count, ...PAGING });
const MESSAGES = LINES.extend({
  from: line.default(1).describe('The first line'),
  to: line.optional().describe('The last line'),
});
const UPLOAD = z.strictObject({
  name: name.default('upload').describe('What to call a file that is sent as the whole body'),
  quarantine: yes.optional().describe('Store the good lines, and set the bad ones aside'),
  replace: count.optional().describe('An import to withdraw in the same step'),
  reason: words.optional().describe('Why it is replaced'),
});
export const REASON = z.strictObject({ reason: words });

/** A stretch of lines is sorted before its first is given, so a page looks no further than this at once. */
const LINES_AT_ONCE = 5000;

@ApiTags('Order flow')
@Controller()
export class ImportsController {
  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(ReplayService) private readonly replays: ReplayService,
    @Inject(JobRunner) private readonly jobs: JobRunner,
    @Inject(Settings) private readonly settings: Settings,
  ) {}

  @Route('POST /v1/imports', {
    summary: 'Import files',
    description:
      'The body is one file, or a form of several. They are stored and replayed as a job, which lists any problems by line.',
    ...{ allow: ['supervisor', 'feed'], input: UPLOAD, body: 'files', returns: 'Job', status: 202 },
  })
  async upload(
    @Input() { name: given, quarantine, replace, reason }: z.infer<typeof UPLOAD>,
    @Req() call: Call,
  ): Promise<Job> {
    const { caller } = call;
    if ((replace === undefined) !== (reason === undefined)) throw new InputError('replace and reason go together');
    if (replace !== undefined && !caller.roles.includes('supervisor'))
      throw new NotAllowedError('Replacing an import needs the role supervisor.');
    const replacing = replace === undefined || reason === undefined ? undefined : { importIds: [replace], reason };
    const upload = await Upload.receive(call, given, this.settings.mostUploadMb);
    const { paths, names } = upload;
    const request = { paths, names, time: this.settings.time, actor: caller.actor, quarantine, replacing };
    return this.jobs.start('import', `Import ${printable(listed(names, 3))}`, caller, async (onProgress) =>
      summaryOf(await this.replays.replay(request, onProgress).finally(() => upload.remove())),
    );
  }

  @Route('GET /v1/imports', {
    summary: 'List imports',
    description: 'Newest first.',
    allow: READERS,
    input: z.strictObject(PAGING),
    returns: 'ListedImport',
    paged: true,
  })
  async list(@Input() paging: Paging): Promise<Page<ListedImport>> {
    return pageFrom((await listImports(this.record)).reverse(), paging, ({ id }) => id);
  }

  @Route('GET /v1/imports/:id', { summary: 'Read an import', allow: READERS, input: ONE, returns: 'ListedImport' })
  one(@Input() { id }: z.infer<typeof ONE>): Promise<ListedImport> {
    return findImport(this.record, id);
  }

  @Route('GET /v1/imports/:id/quarantine', {
    summary: "List an import's quarantined lines",
    allow: READERS,
    input: LINES,
    returns: 'BadLine',
    paged: true,
  })
  async quarantined(@Input() { id, ...paging }: z.infer<typeof LINES>): Promise<Page<BadLine>> {
    await findImport(this.record, id);
    return pageOf(
      await firstOf(this.record.lines.quarantined(id, placeOf(paging, line) ?? 0), paging),
      paging,
      (last) => last.line,
    );
  }

  @Route('GET /v1/imports/:id/messages', {
    summary: 'Read stored messages',
    allow: READERS,
    input: MESSAGES,
    returns: 'StoredMessage',
    paged: true,
  })
  async messages(@Input() { id, from, to, ...paging }: z.infer<typeof MESSAGES>): Promise<Page<StoredMessage>> {
    const { lines, journal } = this.record;
    const [first, last] = [(placeOf(paging, line) ?? from - 1) + 1, Math.min(to ?? Infinity, await lines.lastLine(id))];
    async function* stretches(): ReturnType<typeof lines.messages> {
      for (let at = first; at <= last; at += LINES_AT_ONCE)
        yield* lines.messages(id, [[at, Math.min(at + LINES_AT_ONCE - 1, last)]]);
    }
    const time = await journal.time();
    const page = pageOf(await firstOf(stretches(), paging), paging, (message) => message.line);
    return mapPage(page, (message) => ({ name: refOf(message), message: presentMessage(message, time) }));
  }

  @Route('POST /v1/imports/:id/withdrawal', {
    summary: 'Withdraw an import',
    allow: SUPERVISORS,
    input: ONE,
    body: REASON,
    returns: 'Job',
    status: 202,
  })
  async withdraw(
    @Input() { id }: z.infer<typeof ONE>,
    @Body() { reason }: z.infer<typeof REASON>,
    @Who() caller: Caller,
  ): Promise<Job> {
    const { file } = await findImport(this.record, id);
    const request = { importIds: [id], reason: statement('A reason', reason), actor: caller.actor };
    return this.jobs.start('withdrawal', `Withdraw import ${id} (${file})`, caller, (onProgress) =>
      this.replays.withdraw(request, onProgress).then(() => ({})),
    );
  }
}

function summaryOf({ files, ...summary }: ReplayResult): JobResult {
  const listedFiles = files.map(({ known, stored: { id, fileName, messages, quarantined } }) => ({
    ...{ id, file: fileName, known, messages, quarantined, repeats: summary.totals.repeats[id] ?? 0 },
  }));
  return { import: { ...summary, files: listedFiles } };
}
