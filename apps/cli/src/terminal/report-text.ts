import { monthName } from '#market';
import { amendmentTables, basisFacts, indexTable, reportTables, signOffFacts, type PilotReport } from '#report';
import { joined } from './output.js';
import { renderFacts, renderNotes, renderTable } from './tables.js';

function heading(report: PilotReport): string {
  return `AIM pilot report, ${monthName(report.month)} (confidential)\n${renderFacts(signOffFacts(report))}`;
}

export function fullReport(report: PilotReport): string {
  const { basis, amendment } = report;
  const tables = [...(amendment ? amendmentTables(amendment) : []), ...Object.values(reportTables(report)).flat()];
  const restsOn = `What the figures rest on\n${renderFacts(basisFacts(basis))}`;
  return joined([heading(report), restsOn, renderNotes('Warnings', basis.warnings), ...tables.map(renderTable)]);
}

/** One figure for each item. */
export function headlineReport(report: PilotReport): string {
  const index = indexTable(report.items);
  const withoutSheets = { ...index, columns: index.columns.slice(0, -1) };
  return joined([heading(report), renderTable(withoutSheets), renderNotes('Warnings', report.basis.warnings)]);
}
