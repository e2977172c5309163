export { csvOf, toCsv } from './csv.js';
export * from './labels.js';
export * from './table.js';
export { Book } from './workbook/book.js';
