import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { ReportService } from '#jobs';
import { InputError, type Month } from '#market';
import { renderWorkbook, type PilotReport } from '#pilot-report';
import { readEnvironment } from '../environment.js';
import { checkWritable, writeWhole } from '../output-file.js';
import { withServices } from '../services.js';
import { write } from '../terminal/output.js';
import { fullReport, headlineReport } from '../terminal/report-text.js';

export interface ReportOptions {
  readonly json?: boolean;
  readonly out?: string;
}

export async function report(month: Month, { json, out }: ReportOptions): Promise<void> {
  if (out !== undefined) await checkWorkbookPath(out);
  const pilotReport = await withServices(readEnvironment(), (services) => services.get(ReportService).report(month));
  if (out !== undefined) await saveWorkbook(pilotReport, out);

  if (json) await write(`${JSON.stringify(pilotReport, null, 2)}\n`);
  else if (out === undefined) await write(fullReport(pilotReport));
  else await write(`${headlineReport(pilotReport)}\nWorkbook: ${resolve(out)}\n`);
}

export async function checkWorkbookPath(path: string): Promise<void> {
  // This also keeps a slip of the shell's completion from overwriting a file of order flow.
  if (!/\.xlsx$/i.test(path)) throw new InputError(`--out writes a workbook, so ${path} must end in .xlsx`);
  await checkWritable(path);
}

export async function saveWorkbook(pilotReport: PilotReport, path: string): Promise<void> {
  const bytes = await renderWorkbook(pilotReport);
  // The report is confidential, so only its owner can read the file.
  await writeWhole(path, (temporary) => writeFile(temporary, bytes, { mode: 0o600, flush: true }));
}
