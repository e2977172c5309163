import { monthName } from '#market';
import {
  amendmentTables,
  basisFacts,
  indexTable,
  type PilotReport,
  reportTables,
  signOffFacts,
  sourceFact,
} from '#report';
import type { Fact } from '#tables';
import { joined } from './output.js';
import { renderFacts, renderNotes, renderTable } from './tables.js';

function heading(report: PilotReport, more: readonly Fact[] = []): string {
  return `AIM pilot report, ${monthName(report.month)} (confidential)\n${renderFacts([...signOffFacts(report), ...more])}`;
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
  return joined([
    heading(report, [sourceFact(report.basis)]),
    renderTable(withoutSheets),
    renderNotes('Warnings', report.basis.warnings),
  ]);
}
