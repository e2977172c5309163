import TextTable from 'cli-table3';
import { counted, groupBy } from '#base';
import { formatCell, resolve, type Cell, type Fact, type Table } from '#tables';

const PAGE_WIDTH = 100;
const ROWS_OF_LONG_TABLE = 10;
const GAP = 2;
const NARROWEST_HEADER = 12;

const NO_LINES = Object.fromEntries(
  ['top', 'top-mid', 'top-left', 'top-right', 'bottom', 'bottom-mid', 'bottom-left', 'bottom-right']
    .concat(['left', 'left-mid', 'mid', 'mid-mid', 'right', 'right-mid', 'middle'])
    .map((part) => [part, '']),
);

function grid(rows: readonly TextTable.Cell[][]): string {
  const table = new TextTable({
    chars: NO_LINES,
    style: { 'padding-left': GAP, 'padding-right': 0, head: [], border: [] },
  });
  table.push(...rows);
  return table.toString().replace(/ +$/gm, '');
}

export function wrap(text: string, width: number = PAGE_WIDTH): string[] {
  return text.split('\n').flatMap((paragraph) => wrapParagraph(paragraph, width));
}

function wrapParagraph(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function indented(text: string, by: number): string {
  return wrap(text, PAGE_WIDTH - by)
    .map((line) => `${' '.repeat(by)}${line}`)
    .join('\n');
}

/** The wall clock of an ISO time. */
export function clock(ts: string, decimals: number = 0): string {
  return ts.slice(0, decimals === 0 ? 19 : 20 + decimals).replace('T', ' ');
}

/** For a command that is printed to be pasted. */
export function shellWord(text: string): string {
  return /^[\w./][\w./:-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Empty if there are none. */
export function renderNotes(heading: string, notes: readonly string[]): string {
  return notes.length > 0 ? [heading, ...notes.map((note) => `  ! ${indented(note, 4).trimStart()}`)].join('\n') : '';
}

export function renderFacts(facts: readonly Fact[]): string {
  return grid(facts.map(([label, text]) => [label, wrap(text, PAGE_WIDTH - 20).join('\n')]));
}

export function renderTable(table: Table): string {
  const heading = [table.title, ...(table.note === '' ? [] : wrap(table.note))].join('\n');
  if (table.rows.length === 0) return `${heading}\n\n  None`;
  const shown = table.long ? table.rows.slice(0, ROWS_OF_LONG_TABLE) : table.rows;
  const hidden = table.rows.length - shown.length;
  const grids = sections(table).map((part) => renderGrid(table, part, shown));
  const more = hidden > 0 ? `\n  ... and ${counted(hidden, 'more row')}, in the workbook and the JSON` : '';
  return `${heading}\n\n${grids.join('\n\n')}${more}`;
}

/** A table with wide groups of columns is shown one group at a time. */
function sections({ columns }: Table): number[][] {
  const groups = groupBy(columns.keys(), (index) => columns[index]?.group);
  if (columns.length <= 10) return [[...columns.keys()]];
  return [...groups]
    .filter(([group]) => group !== undefined)
    .map(([, own]) => [...(groups.get(undefined) ?? []), ...own]);
}

function renderGrid(table: Table, indexes: readonly number[], rows: Table['rows']): string {
  const totals = table.totals ?? [];
  const columns = table.columns.flatMap((column, index) => {
    if (!indexes.includes(index)) return [];
    const show = (row: readonly Cell[]): string =>
      wrap(formatCell(resolve(row[index], column)), column.width ?? Infinity).join('\n');
    const [body, foot] = [rows.map(show), totals.map(show)];
    const lengths = [...body, ...foot].flatMap((cell) => cell.split('\n')).map(({ length }) => length);
    const widest = lengths.reduce((most, length) => Math.max(most, length), 0);
    const longestWord = Math.max(...column.header.split(' ').map((word) => word.length));
    const header = wrap(column.header, Math.max(NARROWEST_HEADER, longestWord, widest));
    const rule = '─'.repeat(Math.max(widest, ...header.map(({ length }) => length)));
    const hAlign: TextTable.HorizontalAlignment = column.kind === 'text' || column.kind === 'time' ? 'left' : 'right';
    const lines = [header.join('\n'), rule, ...body, ...(foot.length > 0 ? [rule, ...foot] : [])];
    return [
      {
        group: column.group,
        cells: lines.map((content, line) => ({ content, hAlign, vAlign: line === 0 ? 'bottom' : 'top' }) as const),
      },
    ];
  });
  const lines = (columns[0]?.cells ?? []).map((_, line) => columns.map(({ cells }) => cells[line]));
  return grid([...groupHeaders(columns.map(({ group }) => group)), ...lines]);
}

function groupHeaders(groups: readonly (string | undefined)[]): TextTable.Cell[][] {
  if (groups.every((group) => group === undefined)) return [];
  const cells = groups.flatMap((group, index): TextTable.Cell[] => {
    if (group === undefined) return [''];
    const colSpan = groups.filter((other) => other === group).length;
    return groups.indexOf(group) === index ? [{ content: group, colSpan, hAlign: 'right' }] : [];
  });
  return [cells];
}
