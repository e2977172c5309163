export { readPilotReport, type PilotReport } from './pilot-report.js';
export { basisFacts } from './tables/basis-tables.js';
export { indexTable } from './tables/index-table.js';
export { reportTables } from './tables/report-tables.js';
export { renderWorkbook } from './workbook/workbook.js';
