import { formatCount, printable } from '#base';
import type { Month } from '#market';
import {
  drill,
  drillColumns,
  figuresNamed,
  figureToday,
  readPilotReport,
  readSignedReport,
  reportAsOf,
  someRowsBehind,
  type DrillRow,
  type DrillTotals,
  type Figure,
  type FigureToday,
} from '#report';
import { SOURCE_LABELS, toCsv } from '#tables';
import { withStore } from '../database.js';
import { write, writeJson, writeSections, type FormatOptions } from '../terminal/output.js';
import { renderTable } from '../terminal/tables.js';
import type { SignedOptions } from './report.js';

const ROWS_SHOWN = 50;

/** JSON and CSV stream, since a figure may rest on millions of trades. */
export function drillDown(
  month: Month,
  name: string,
  { signed, json, csv }: SignedOptions & FormatOptions,
): Promise<void> {
  return withStore(async (store) => {
    const report = await (signed === undefined
      ? readPilotReport(store, month)
      : readSignedReport(store, month, signed));
    const figures = figuresNamed(report, name);
    const [figure] = figures;
    if (!figure || figures.length > 1) return listFigures(figures, { json, csv });

    const columns = drillColumns(report);
    const opening = json ? '{"rows":[' : csv ? toCsv([columns]) : '';
    const print = async (row: DrillRow, index: number): Promise<void> => {
      if (index === 0) await write(opening);
      await write(
        json ? `${index > 0 ? ',' : ''}\n${JSON.stringify(row)}` : toCsv([columns.map((column) => row[column])]),
      );
    };
    const totals = await drill(store, report, figure, opening === '' ? undefined : print);
    if (totals.rows === 0) await write(opening);
    const sum = {
      ...totals,
      ...figureToday(report, figure, signed === undefined ? report : await reportAsOf(store, month)),
    };
    const closing = [...signedLines(month, sum), sumSentence(totals)].join('\n');
    if (json) await write(`\n],"totals":${JSON.stringify(sum)}}\n`);
    else if (csv) console.error(closing);
    else await writeSections([rowsTable(await someRowsBehind(store, report, figure, 0, ROWS_SHOWN), totals), closing]);
    if (!totals.agrees) process.exitCode = 1;
  });
}

function listFigures(figures: readonly Figure[], { json, csv }: FormatOptions): Promise<void> {
  const rows = figures.map(({ name, value }) => [name, String(value ?? 'n/a')]);
  if (json) return writeJson(figures.map(({ name, value }) => ({ figure: name, value })));
  if (csv) return write(toCsv([['figure', 'value'], ...rows]));
  const columns = ['Figure', 'Value'].map((header) => ({ header, kind: 'text' }) as const);
  return writeSections([
    renderTable({ name: '', title: 'Figures', note: 'Name one to list what is behind it.', columns, rows }),
  ]);
}

function rowsTable(
  rows: readonly DrillRow[],
  { figure, subject, rows: count, form, unit, source }: DrillTotals,
): string {
  const more = count > rows.length ? ` These are the first ${rows.length}; --csv and --json give them all.` : '';
  return renderTable({
    name: '',
    title: `Behind figure ${printable(figure)}: ${formatCount(count)} ${subject}`,
    note: `Source: ${SOURCE_LABELS[source]}. By day and class, in exchange time.${unit === 'each' ? '' : ` "Adds" is in ${unit}.`}${more}`,
    columns: [
      { header: 'Time', kind: 'time' },
      { header: 'What', kind: 'text' },
      { header: 'Size', kind: 'count' },
      { header: subject === 'auctions' ? 'Stop' : 'Price', kind: 'price' },
      { header: 'Adds', kind: 'count' },
      ...(form === 'sum' ? [] : [{ header: 'Out of', kind: 'count' } as const]),
      { header: 'Auction, or message', kind: 'text' },
    ],
    rows: rows.map((row) => [
      ...[row.ts, row.what, row.qty, row.price ?? undefined, row.adds],
      ...(form === 'sum' ? [] : [row.outOf]),
      row.auction ?? row.message ?? undefined,
    ]),
  });
}

function signedLines(month: Month, { signed, movedOn, today, form }: DrillTotals & FigureToday): string[] {
  if (signed === null) return [];
  const now = today === undefined ? 'it now has no such figure' : `this figure is now ${valueText(form, today)}`;
  return [
    `These are the rows as they stood for signed report ${signed} of ${month}.`,
    movedOn ? `The month has changed since, and ${now}.` : 'The month has not changed since.',
    `To follow one as it was: gavel explain AUCTION --signed ${signed}, or gavel messages MESSAGE.`,
  ];
}

function valueText(form: DrillTotals['form'], value: DrillTotals['computed']): string {
  return value === null ? 'n/a' : { sum: formatCount(Number(value)), percent: `${value}%`, average: `$${value}` }[form];
}

function sumSentence({ form, adds, outOf, computed, reported, agrees }: DrillTotals): string {
  const shown = (value: DrillTotals['computed']): string => valueText(form, value);
  const sum =
    outOf === null ? shown(computed) : `${formatCount(adds)} out of ${formatCount(outOf)}, which is ${shown(computed)}`;
  return `They add up to ${sum}${agrees ? ', as the report says.' : `, but the report says ${shown(reported)}. Run gavel verify.`}`;
}
