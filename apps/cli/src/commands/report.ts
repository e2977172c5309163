import { resolve } from 'node:path';
import { ReportService } from '#jobs';
import type { Month } from '#market';
import { findSigning, renderWorkbook, reportJson, SignOffs, type PilotReport } from '#report';
import { withStore } from '../database.js';
import { checkWorkbookPath, saveWorkbook } from '../output-file.js';
import { withServices } from '../services.js';
import { write, type JsonOptions } from '../terminal/output.js';
import { fullReport, headlineReport } from '../terminal/report-text.js';

export interface SignedOptions {
  /** `true` for the last. */
  readonly signed?: number | true;
}

interface ReportOptions extends JsonOptions, SignedOptions {
  readonly out?: string;
}

interface Files {
  readonly json: string;
  readonly workbook: Buffer | null;
}

export function numberOf(signed: number | true): number | undefined {
  return signed === true ? undefined : signed;
}

export async function report(month: Month, { json, out, signed }: ReportOptions): Promise<void> {
  if (out !== undefined) await checkWorkbookPath(out);
  const files = await (signed === undefined ? draft(month, out !== undefined) : asSigned(month, signed));
  if (out !== undefined && files.workbook) await saveWorkbook(files.workbook, out);

  if (json) return write(files.json);
  const figures = JSON.parse(files.json) as PilotReport;
  return write(out === undefined ? fullReport(figures) : `${headlineReport(figures)}\nWorkbook: ${resolve(out)}\n`);
}

async function draft(month: Month, withWorkbook: boolean): Promise<Files> {
  const figures = await withServices((services) => services.get(ReportService).report(month));
  return { json: reportJson(figures), workbook: withWorkbook ? await renderWorkbook(figures) : null };
}

function asSigned(month: Month, signed: number | true): Promise<Files> {
  return withStore(async (store) => {
    const signing = await findSigning(store, month, numberOf(signed));
    return {
      json: await new SignOffs(store).file(signing, 'report'),
      workbook: await new SignOffs(store).file(signing, 'workbook'),
    };
  });
}
