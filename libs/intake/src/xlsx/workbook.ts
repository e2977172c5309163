import { posix } from 'node:path';
import { detached, ValueError } from '#base';
import { MAX_SHARED_TEXT_BYTES } from '../limits.js';
import { tooLarge, type Archive } from './archive.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
}

/** What a number stands for, by the format that it is shown in. */
export type Shown = 'number' | 'date' | 'time' | 'percent';

/** What every sheet's cells refer to. */
export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  readonly styles: readonly Shown[];
  /** Its days are counted from 1904, as early Macs did. */
  readonly from1904: boolean;
}

interface Relation {
  readonly type: string;
  readonly part: string;
}

export async function openWorkbook(archive: Archive): Promise<Workbook> {
  const ofType = (relations: Map<string, Relation>, type: string): string | undefined =>
    [...relations.values()].find((relation) => relation.type === type)?.part;
  const main = ofType(await relationsOf(archive, ''), 'officeDocument') ?? 'xl/workbook.xml';
  if (!/workbook[^/]*\.xml$/i.test(main) || archive.sizeOf(main) === undefined) {
    throw new ValueError('this is a zip file, but not an xlsx workbook; unpack it, or save it as xlsx or CSV');
  }
  const relations = await relationsOf(archive, main);
  const sheets: Sheet[] = [];
  let from1904 = false;
  await archive.read(main, {
    open(name, attributes) {
      if (name === 'workbookPr') from1904 ||= isTrue(attributes.date1904);
      if (name !== 'sheet') return;
      const relation = relations.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (relation?.type === 'worksheet') sheets.push({ name: attributes.name ?? '', part: relation.part });
    },
  });
  const [stringsPart, stylesPart] = [ofType(relations, 'sharedStrings'), ofType(relations, 'styles')];
  const strings = stringsPart === undefined ? [] : await sharedStrings(archive, stringsPart);
  const styles = stylesPart === undefined ? [] : await stylesOf(archive, stylesPart);
  return { archive, sheets, strings, styles, from1904 };
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

async function relationsOf(archive: Archive, owner: string): Promise<Map<string, Relation>> {
  const folder = posix.dirname(owner);
  const part = posix.join(folder, '_rels', `${posix.basename(owner)}.rels`);
  const relations = new Map<string, Relation>();
  if (archive.sizeOf(part) === undefined) return relations;
  await archive.read(part, {
    open(name, { Id = '', Type = '', Target = '' }) {
      if (name === 'Relationship')
        relations.set(Id, { type: posix.basename(Type), part: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return relations;
}

/** XML cannot hold control characters, so a workbook writes them like `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

async function sharedStrings(archive: Archive, part: string): Promise<string[]> {
  if ((archive.sizeOf(part) ?? 0) > MAX_SHARED_TEXT_BYTES)
    throw tooLarge("the workbook's text unpacks to", MAX_SHARED_TEXT_BYTES);
  const strings: string[] = [];
  let [current, inText, inPhonetics] = ['', false, false];
  await archive.read(part, {
    open(name) {
      inText = name === 't' && !inPhonetics;
      inPhonetics ||= name === 'rPh';
    },
    text(text) {
      if (inText) current += text;
    },
    close(name) {
      inText = false;
      if (name === 'rPh') inPhonetics = false;
      if (name !== 'si') return;
      strings.push(detached(unescaped(current)));
      current = '';
    },
  });
  return strings;
}

async function stylesOf(archive: Archive, part: string): Promise<Shown[]> {
  const codes = new Map<number, string>();
  const formats: number[] = [];
  let within = '';
  await archive.read(part, {
    open(name, { numFmtId = '0', formatCode = '' }) {
      if (name === 'numFmts' || name === 'cellXfs') within = name;
      if (name === 'numFmt' && within === 'numFmts') codes.set(Number(numFmtId), formatCode);
      if (name === 'xf' && within === 'cellXfs') formats.push(Number(numFmtId));
    },
    close(name) {
      if (name === within) within = '';
    },
  });
  return formats.map((id) => shownBy(id, codes.get(id)));
}

function shownBy(id: number, code: string | undefined): Shown {
  if (code === undefined) {
    const within = (from: number, to: number): boolean => id >= from && id <= to;
    if (within(9, 10)) return 'percent';
    if (within(18, 22) || within(32, 35) || within(45, 47)) return 'time';
    return within(14, 17) || within(27, 36) || within(50, 58) ? 'date' : 'number';
  }
  // Quoted text, escapes, padding, colours and locales say nothing of the value.
  const marks = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, '');
  if (/[hs]/i.test(marks)) return 'time';
  if (/[ymd]/i.test(marks)) return 'date';
  return marks.includes('%') ? 'percent' : 'number';
}
