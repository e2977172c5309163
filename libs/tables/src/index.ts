export { toCsv } from './csv.js';
export * from './table.js';
export { Book, linkToSheets } from './workbook/book.js';
