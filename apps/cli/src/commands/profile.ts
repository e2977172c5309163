import { groupBy } from '#base';
import { monthName, type Month } from '#market';
import { profileGroup, STANDING_COLUMNS, standingCells, type Profile } from '#surveillance';
import { withStore } from '../database.js';
import { rebuildViews } from '../services.js';
import { flagsTable } from '../terminal/flag-text.js';
import { writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { renderTable, wrap } from '../terminal/tables.js';

export function profile(group: string, { month, json }: JsonOptions & { readonly month: Month }): Promise<void> {
  return withStore(async (store) => {
    await rebuildViews(store, [month]);
    const found = await profileGroup(store, group, month);
    if (json) return writeJson(found);
    return writeSections([
      activityTable(found),
      testsTable(found),
      flagsTable(found.flags, 'Its flags', 'Of any month.'),
    ]);
  });
}

function activityTable({ group, month, activity }: Profile): string {
  return renderTable({
    name: '',
    title: `${group} in ${monthName(month)}`,
    note: 'Counts alone say who is busy, and nothing more. The rank and the median are among the groups that did any.',
    columns: [
      { header: '', kind: 'text' },
      ...['Count', 'Rank', 'Of groups', 'Median', 'All groups'].map((header) => ({ header, kind: 'count' }) as const),
    ],
    rows: activity.map(({ name, count, rank, groups, median, total }) => [name, count, rank, groups, median, total]),
  });
}

function testsTable({ tests }: Profile): string {
  return renderTable({
    name: '',
    title: 'Under each test that it gave data for',
    note: '! marks a test that raised a flag.',
    columns: [
      { header: 'Test', kind: 'text', width: 50 },
      ...STANDING_COLUMNS,
      { header: 'Peers observed', kind: 'count' },
      { header: 'Peers expected', kind: 'decimal' },
    ],
    rows: [...groupBy(tests, ({ pattern }) => pattern)].flatMap(([pattern, its]) => [
      [pattern],
      ...its.map((test) => [
        `${test.flagged ? '!' : '-'} ${wrap(test.name, 46).join('\n  ')}`,
        ...standingCells(test),
        test.peers.observed,
        test.peers.expected.toFixed(1),
      ]),
    ]),
  });
}
