import { groupBy, listed } from '#base';
import { monthName, type Month } from '#market';
import { profileGroup, STANDING_COLUMNS, standingCells, type Profile } from '#surveillance';
import type { Cell } from '#tables';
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

function activityTable({ group, firms, month, activity }: Profile): string {
  return renderTable({
    name: '',
    title: `${group} in ${monthName(month)}`,
    note: `Its firms: ${listed(firms)}. Counts alone say who is busy, and nothing more. The rank and the median are among the groups that did any.`,
    columns: [
      { header: '', kind: 'text' },
      ...['Count', 'Rank', 'Of groups', 'Median', 'All groups'].map((header) => ({ header, kind: 'count' }) as const),
    ],
    rows: activity.map(({ name, count, rank, groups, median, total }) => [name, count, rank, groups, median, total]),
  });
}

function testsTable({ tests, untested }: Profile): string {
  return renderTable({
    name: '',
    title: 'Under each test that it gave data for',
    note: '! marks a test that raised a flag. Under each of the others stands why it did not.',
    columns: [
      { header: 'Test', kind: 'text', width: 50 },
      ...STANDING_COLUMNS,
      { header: 'Peers observed', kind: 'count' },
      { header: 'Peers expected', kind: 'decimal' },
    ],
    rows: [
      ...[...groupBy(tests, ({ pattern }) => pattern)].flatMap(([pattern, its]) => [[pattern], ...its.map(testRow)]),
      ...untested.flatMap(({ pattern, why }) => [[pattern], [item('-', why)]]),
    ],
  });
}

function testRow(test: Profile['tests'][number]): Cell[] {
  const { name, initiator, group, flagged, whyNot, peers } = test;
  const title = initiator === undefined || initiator === group ? name : `${name}: ${initiator}`;
  const text = item(flagged ? '!' : '-', title, ...(whyNot === undefined ? [] : [whyNot]));
  return [text, ...standingCells(test), peers.observed, peers.expected.toFixed(1)];
}

function item(mark: string, ...paragraphs: string[]): string {
  return `${mark} ${paragraphs.flatMap((paragraph) => wrap(paragraph, 46)).join('\n  ')}`;
}
