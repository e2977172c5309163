import { Controller, Inject, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { InputError, NotFoundError } from '#base';
import { ReportService, TaskService } from '#jobs';
import {
  definitionsTable,
  figuresNamed,
  figureToday,
  findSigning,
  headlines,
  itemFigures,
  originOf,
  readSignedReport,
  reportFileName,
  reportJson,
  requireData,
  SignOffs,
  type Amendment,
  type DrillOrigin,
  type DrillRow,
  type DrillTotals,
  type Figure,
  type FigureToday,
  type Headline,
  type PilotReport,
} from '#report';
import { Standpoints, Store } from '#store';
import { attachment, written } from '../http/download.js';
import { count, month, name, PIN } from '../http/fields.js';
import { pageOf, PAGING, placeOf, type Page } from '../http/paging.js';
import { Input, READERS, Route } from '../http/route.js';

export interface ReportGuide extends DrillOrigin {
  readonly fingerprint: string;
  readonly headlines: readonly Headline[];
  /** Every figure of the 25 items that can be drilled into. */
  readonly figures: readonly Figure[];
  readonly definitions: readonly { readonly term: string; readonly items: string; readonly meaning: string }[];
}

export interface FigureSum extends DrillTotals, FigureToday {}

const MONTH = z.strictObject({ month });
export const REPORT = MONTH.extend({
  signed: count.optional().describe("A signed report's number. Without it, the month as it stands"),
});
const PINNED = MONTH.extend(PIN);
const FIGURE = PINNED.extend({ figure: name.describe('Such as 14/count or 7/0.10/orders') });
const ROWS = FIGURE.extend(PAGING);
type Which = z.infer<typeof REPORT>;

const READ = { allow: READERS, audit: true } as const;

@ApiTags('Reports')
@Controller()
export class ReportsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(ReportService) private readonly reports: ReportService,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  @Route('GET /v1/reports/:month', {
    summary: 'Read a report',
    description: 'A signed one comes byte for byte.',
    ...READ,
    input: REPORT,
    returns: 'PilotReport',
  })
  async read(@Input() which: Which, @Res() response: Response): Promise<never> {
    const { store } = this;
    const text =
      which.signed === undefined
        ? reportJson(await this.report(which))
        : await new SignOffs(store).file(await findSigning(store, which.month, which.signed), 'report');
    const disposition = `inline; filename="${reportFileName(which.month, which.signed, 'json')}"`;
    return response.type('json').set('Content-Disposition', disposition).send(text) as never;
  }

  @Route('GET /v1/reports/:month/draft', {
    summary: 'Read the draft that the schedule stored',
    ...READ,
    input: MONTH,
    returns: 'PilotReport',
  })
  async draft(@Input() input: z.infer<typeof MONTH>): Promise<PilotReport> {
    const draft = await new SignOffs(this.store).draft(input.month, true);
    if (!draft)
      throw new NotFoundError(`The schedule has not drafted ${input.month}. It drafts only the month before this one.`);
    return JSON.parse(draft.report) as PilotReport;
  }

  @Route('GET /v1/reports/:month/figures', {
    summary: "List a report's figures",
    ...READ,
    input: PINNED,
    returns: 'ReportGuide',
  })
  async figures(@Input() which: z.infer<typeof PINNED>): Promise<ReportGuide> {
    const report = await this.pinned(which);
    const definitions = (definitionsTable(report.basis.source ?? 'simulation').rows as string[][]).map(
      ([, term = '', items = '', meaning = '']) => ({
        term,
        items,
        meaning,
      }),
    );
    const { fingerprint } = report.basis;
    return {
      ...originOf(report),
      fingerprint,
      headlines: headlines(report.items),
      figures: itemFigures(report),
      definitions,
    };
  }

  @Route('GET /v1/reports/:month/rows', {
    summary: 'List what is behind a figure',
    description: 'A page does not count them all, so only the last page has Total-Count. `/sum` has it as `rows`.',
    ...READ,
    input: ROWS,
    returns: 'DrillRow',
    paged: true,
    exportedAt: '/v1/reports/:month/rows.csv',
  })
  async rows(@Input() input: z.infer<typeof ROWS>): Promise<Page<DrillRow>> {
    const { report, figure } = await this.figure(input);
    const [skipped, publication] = placeOf(input, z.tuple([z.int().min(0), z.int()])) ?? [0, report.basis.publication];
    if (publication !== report.basis.publication)
      throw new InputError("The month's data has changed since the page before. Begin again.");
    const rows = await this.tasks.run('drillRows', { report, figure, from: skipped, count: input.limit + 1 });
    await this.refuseIfOvertaken(input);
    return pageOf(rows, input, () => [skipped + input.limit, publication], null);
  }

  @Route('GET /v1/reports/:month/rows.csv', {
    summary: 'Export what is behind a figure',
    ...READ,
    input: FIGURE,
    gives: 'text/csv',
  })
  async rowsCsv(@Input() input: z.infer<typeof FIGURE>, @Res() response: Response): Promise<void> {
    const { report, figure } = await this.figure(input);
    const which = input.signed === undefined ? 'draft' : `signed-${input.signed}`;
    const onText = (text: string): Promise<void> => {
      if (!response.headersSent)
        response.type('csv').set('Content-Disposition', attachment(`${input.month}-${which}-${figure.name}.csv`));
      return written(response, text);
    };
    await this.tasks.run('drillCsv', { report, figure }, { onText });
    await this.refuseIfOvertaken(input);
    response.end();
  }

  @Route('GET /v1/reports/:month/sum', {
    summary: "Add up a figure's rows afresh",
    ...READ,
    input: FIGURE,
    returns: 'FigureSum',
  })
  async sum(@Input() input: z.infer<typeof FIGURE>): Promise<FigureSum> {
    const { report, figure } = await this.figure(input);
    const totals = await this.tasks.run('drillTotals', { report, figure });
    await this.refuseIfOvertaken(input);
    return { ...totals, ...figureToday(report, figure, await this.reports.remembered(input.month)) };
  }

  @Route('GET /v1/reports/:month/amendment', {
    summary: 'Read an amendment',
    description: 'What has changed since the last signing, or what a signed report amended.',
    ...READ,
    input: REPORT,
    returns: 'Amendment',
  })
  amendment(@Input() which: Which): Promise<Amendment> {
    return this.tasks.run('amendment', which);
  }

  private async report(which: Which): Promise<PilotReport> {
    if (which.signed !== undefined) return readSignedReport(this.store, which.month, which.signed);
    return requireData(this.store, await this.reports.remembered(which.month));
  }

  private async pinned({ month, signed, publication }: z.infer<typeof PINNED>): Promise<PilotReport> {
    if (publication === undefined) return this.report({ month, signed });
    await new Standpoints(this.store.dataSource).find(month, { signed, publication });
    if (signed !== undefined) return this.report({ month, signed });
    const now = await this.reports.remembered(month);
    return now.basis.publication === publication ? now : this.tasks.run('publishedReport', { month, publication });
  }

  /** An open live day's rows grow in place, so they may have outrun the report while they were being read. */
  private async refuseIfOvertaken({ month, signed, publication }: z.infer<typeof PINNED>): Promise<void> {
    if (signed === undefined) await new Standpoints(this.store.dataSource).find(month, { publication });
  }

  private async figure(input: z.infer<typeof FIGURE>): Promise<{ report: PilotReport; figure: Figure }> {
    const report = await this.pinned(input);
    const [figure, ...others] = figuresNamed(report, input.figure);
    if (figure && others.length === 0) return { report, figure };
    throw new InputError(`Name one figure, such as ${figure?.name ?? ''}.`);
  }
}
