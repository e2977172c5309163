import { Document } from 'yaml';
import { printable } from '#base';
import type { Mapping } from '../options/mapping.js';
import type { TableOptions } from '../options/reading-options.js';
import { guessField } from './guesses.js';
import type { HeaderColumn } from './header.js';
import { PRICE_FIELDS } from './table-fields.js';
import { isBlank, type TableRow } from './table.js';
import { wordIn, WORDS_OF } from './words.js';

const MOST_CODES = 12;

/** A mapping to start from, as YAML: the one in use, with guesses from the header and the first rows added. */
export function proposeMapping(
  columns: readonly HeaderColumn[],
  rows: readonly TableRow[],
  options: TableOptions,
): string {
  const valuesIn = ({ index }: HeaderColumn): string[] => [
    ...new Set(rows.flatMap(({ cells }) => (isBlank(cells[index]) ? [] : [String(cells[index]).trim()]))),
  ];
  const { sources, unread } = assign(columns, valuesIn);
  const notes: string[] = [];
  const renamed = [...sources].filter(([field, column]) => !column.fields.includes(field) || options.columns?.[field]);
  const type = sources.has('type') ? undefined : (options.constants?.type ?? likelyType(sources));
  if (!sources.has('type') && type === undefined)
    notes.push("Name the type's column under columns, or add constants: { type: ... }");
  if (!sources.has('ts') && !sources.has('time')) notes.push('Name the column of the time under columns, as ts.');
  if (unread.length > 0)
    notes.push('No field was found for the columns under ignore. Move any that matter to columns.');

  const scale: Record<string, number> = {};
  for (const [field, column] of sources) {
    const [values, words] = [valuesIn(column), WORDS_OF.get(field)];
    const codes = words ? values.filter((value) => !wordIn(words, value) && !options.values?.[field]?.[value]) : [];
    if (words && codes.length > 0) {
      const table = codes.slice(0, MOST_CODES).map((code) => `${JSON.stringify(code)}: ...`);
      notes.push(
        `Say which of ${[...new Set(words.values())].join(', ')} each code means:`,
        `  values: { ${field}: { ${table.join(', ')} } }`,
      );
    }
    if (!PRICE_FIELDS.includes(field) || options.scale?.[field] !== undefined) continue;
    if (/cents/i.test(column.header)) scale[field] = 0.01;
    else if (field !== 'strike' && values.length > 0 && values.every((value) => /^\d+$/.test(value))) {
      notes.push(`${column.header} holds only whole numbers. If they are cents, add scale: { ${field}: 0.01 }`);
    }
  }
  const isUtc = ['ts', 'time'].some((field) => /utc|gmt/i.test(sources.get(field)?.header ?? ''));
  const mapping: Mapping & TableOptions = {
    ...options,
    mappingNumber: undefined,
    columns: Object.fromEntries(renamed.map(([field, { header }]) => [field, header])),
    constants: { ...options.constants, ...(type === undefined ? {} : { type }) },
    scale: { ...options.scale, ...scale },
    timeZone: options.timeZone ?? (isUtc ? 'UTC' : undefined),
    ignore: [...(options.ignore ?? []), ...unread.map(({ header }) => header)],
  };
  return asYaml({ columns: mapping.columns, constants: mapping.constants, ...mapping }, [
    'Guessed from the header and the first rows. Read it through before you use it.',
    ...notes,
  ]);
}

function assign(
  columns: readonly HeaderColumn[],
  valuesIn: (column: HeaderColumn) => string[],
): { sources: Map<string, HeaderColumn>; unread: HeaderColumn[] } {
  const sources = new Map<string, HeaderColumn>();
  const isRight = (column: HeaderColumn): boolean =>
    valuesIn(column).length > 0 && valuesIn(column).every((value) => /^(c|p|call|put)$/i.test(value));
  const claim = (field: string | null, column: HeaderColumn): void => {
    if (field !== null && !sources.has(field)) sources.set(field, column);
  };
  // Many vendors call the right the option's type.
  for (const column of columns)
    for (const field of column.fields) claim(field === 'type' && isRight(column) ? 'right' : field, column);
  const open = columns.filter((column) => column.fields.length === 0 && !column.isIgnored);
  for (const column of open) {
    const isOsi = valuesIn(column).some((value) => /^[A-Z0-9.]{1,6} *\d{6}[CP]\d{8}$/.test(value));
    const guess = isOsi ? 'series' : guessField(column.header);
    if (guess === 'series' && !isOsi && sources.has('strike')) claim('root', column);
    else if (guess === 'time' && valuesIn(column).some((value) => /\d.*[ T-]\d\d?:\d\d|^\d{10}/.test(value)))
      claim('ts', column);
    else claim(guess === 'time' && sources.has('ts') ? null : guess, column);
  }
  if (sources.has('series') && !sources.has('strike')) sources.delete('root');
  const used = new Set(sources.values());
  const unread = columns.filter((one) => !used.has(one) && !one.isIgnored && (one.isNamed || valuesIn(one).length > 0));
  return { sources, unread };
}

function likelyType(sources: ReadonlyMap<string, unknown>): string | undefined {
  if (sources.has('bid') || sources.has('ask')) return sources.has('firm') ? 'quote' : 'away';
  if (sources.has('stopPrice') || sources.has('autoMatch')) return 'aim';
  if (sources.has('auction')) return 'response';
  if (sources.has('legs')) return 'complex';
  if (sources.has('buy') || sources.has('sell')) return 'recorded_trade';
  if (sources.has('appointments') || sources.has('group')) return 'firm';
  return sources.has('side') && sources.has('id') ? 'order' : undefined;
}

function asYaml(mapping: object, notes: readonly string[]): string {
  const isSaid = (value: unknown): boolean => value !== undefined && Object.keys(value ?? {}).length > 0;
  const document = new Document(Object.fromEntries(Object.entries(mapping).filter(([, value]) => isSaid(value))));
  document.commentBefore = notes.map((note) => ` ${printable(note)}`).join('\n');
  return document.toString({ lineWidth: 0 });
}
