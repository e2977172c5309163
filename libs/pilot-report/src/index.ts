export { readPilotReport, type PilotReport } from './pilot-report.js';
export { basisFacts, type Fact } from './tables/basis-tables.js';
export { indexTable } from './tables/index-table.js';
export { reportTables } from './tables/report-tables.js';
export { formatCell, resolve, type Cell, type Table } from './tables/table.js';
export { renderWorkbook } from './workbook/workbook.js';
