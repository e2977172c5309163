import type { Table } from '#tables';
import type { Evidence } from '../flags/evidence.js';

/** It has no rows for a built-in detector. */
export function queryTable({ detector }: Evidence): Table {
  return {
    name: 'Query',
    title: 'The query that raised this flag',
    note: `Version ${detector.version} of a detector that an analyst wrote. Each row that it gave is an instance.`,
    columns: [{ header: 'SQL', kind: 'text' }],
    rows: detector.query?.split('\n').map((line) => [line.replaceAll('\t', '  ')]) ?? [],
  };
}
