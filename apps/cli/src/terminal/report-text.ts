import { monthName } from '#market';
import { basisFacts, indexTable, reportTables, type PilotReport } from '#pilot-report';
import { renderFacts, renderTable, wrap } from './tables.js';

function heading({ month }: PilotReport): string {
  return `AIM pilot report, ${monthName(month)} (confidential)`;
}

function warnings({ basis }: PilotReport): string[] {
  const lines = basis.warnings.map((warning) => `  ! ${wrap(warning, 94).join('\n    ')}`);
  return lines.length > 0 ? [['Warnings', ...lines].join('\n')] : [];
}

export function fullReport(report: PilotReport): string {
  const tables = Object.values(reportTables(report)).flat();
  const basis = `What the figures rest on\n${renderFacts(basisFacts(report.basis))}`;
  return `${[heading(report), basis, ...warnings(report), ...tables.map(renderTable)].join('\n\n')}\n`;
}

/** One figure for each item. */
export function headlineReport(report: PilotReport): string {
  const index = indexTable(report.items);
  const withoutSheets = { ...index, columns: index.columns.slice(0, -1) };
  return `${[heading(report), renderTable(withoutSheets), ...warnings(report)].join('\n\n')}\n`;
}
