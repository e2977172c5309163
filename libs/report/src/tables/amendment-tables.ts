import { counted, listed } from '#base';
import type { Table } from '#tables';
import type { FigureValue } from '../figures/figure-list.js';
import type { Amendment } from '../sign-off/amendment.js';

const MOST_CLASS_DAYS = 8;

export function amendmentTables({ amends, causes, figures }: Amendment): Table[] {
  const shown = (value: FigureValue | undefined): string => (value === undefined ? 'no row' : String(value ?? 'n/a'));
  return [
    {
      name: 'Causes',
      title: `What has changed since signed report ${amends}`,
      note: 'In the order in which the changes took effect, in exchange time.',
      columns: [
        { header: 'Cause', kind: 'item' },
        { header: 'When', kind: 'time' },
        { header: 'What', kind: 'text', width: 40 },
        { header: 'Class-days run again', kind: 'text', width: 32 },
      ],
      rows: causes.map(({ number, at, what, classDays }) => [
        number,
        at ?? undefined,
        what,
        listed(classDays, MOST_CLASS_DAYS),
      ]),
    },
    {
      name: 'Amendment',
      title: `${counted(figures.length, 'figure')} before and after`,
      note: "A figure is named by its item, its row if it has one, and its field in the report's JSON.",
      columns: [
        { header: 'Figure', kind: 'text', width: 64 },
        { header: 'Before', kind: 'text' },
        { header: 'After', kind: 'text' },
        { header: 'Causes', kind: 'text' },
      ],
      rows: figures.map(({ figure, before, after, causes: its }) => [
        figure,
        shown(before),
        shown(after),
        its.join(', '),
      ]),
    },
  ];
}
