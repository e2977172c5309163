import type { Table } from '#tables';
import type { PilotReport } from '../pilot-report.js';
import { basisTables } from './basis-tables.js';
import { itemTables } from './item-tables.js';
import { supplementTables } from './supplement-tables.js';

/** The report's tables in their three parts, in the order in which they are shown. */
export function reportTables(report: PilotReport): Record<'items' | 'supplements' | 'basis', Table[]> {
  return {
    items: itemTables(report.items, report.basis.timeZone),
    supplements: supplementTables(report),
    basis: basisTables(report.basis),
  };
}
