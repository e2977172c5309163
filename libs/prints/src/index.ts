export { CODE_TABLES, type CodeTable } from './codes.js';
export { readPrints, type PrintsReport, type PrintsRequest } from './read-prints.js';
export { printsFacts, printsTables, printsWorkbook } from './tables.js';
