import { closest, distance } from 'fastest-levenshtein';
import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { formatCount, messageOf, ValueError } from '#base';
import { InputFile } from '../input-file.js';
import { MAX_MAPPING_LENGTH, MAX_PROBLEMS } from '../limits.js';
import { BadInputError, type FileProblem } from '../problems.js';
import { TABLE_FIELDS } from '../table/table-fields.js';
import { decode } from '../text/decode.js';
import { FIX_FIELDS, mappingSchema, type Mapping } from './mapping.js';

type Path = readonly PropertyKey[];

const LISTS = ['files', 'ignore', 'empty'];

export async function loadMapping(path: string): Promise<Mapping> {
  let text = '';
  try {
    const content = await (await InputFile.open(path, path)).content();
    for await (const part of decode(content, undefined, { encoding: null, warn: () => undefined })) {
      if ((text += part).length > MAX_MAPPING_LENGTH) break;
    }
  } catch (error) {
    if (error instanceof ValueError) refuse([{ file: path, line: null, field: null, message: error.message }]);
    throw error;
  }
  return parseMapping(text, path);
}

/** Reads a mapping in YAML or JSON. Throws a `BadInputError` that names `file`, the line and the key. */
export function parseMapping(text: string, file: string = 'mapping'): Mapping {
  const whole = (message: string): never => refuse([{ file, line: null, field: null, message }]);
  if (text.length > MAX_MAPPING_LENGTH)
    whole(`a mapping may have at most ${formatCount(MAX_MAPPING_LENGTH)} characters`);
  if (text.includes('\uFFFD')) whole('is not valid UTF-8; save the mapping as UTF-8');
  const lineCounter = new LineCounter();
  // Every value is read as text, so that a code such as 01, NO or NULL stays as it is written.
  const settings = { schema: 'failsafe', lineCounter, prettyErrors: false, logLevel: 'error' } as const;
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), settings);
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const [broken] = document.errors;
  if (broken)
    refuse([{ file, line: lineAt(broken.pos[0]), field: null, message: `not valid YAML (${broken.message})` }]);
  if (!isMap(document.contents)) whole('expected a mapping: keys such as columns, constants or fix, in YAML or JSON');

  let given: Record<string, unknown> = {};
  try {
    given = document.toJS() as Record<string, unknown>;
  } catch (error) {
    whole(`not valid YAML (${messageOf(error)})`);
  }
  for (const key of LISTS) if (typeof given[key] === 'string') given[key] = [given[key]];
  const result = mappingSchema.safeParse(given);
  if (result.success) return result.data;
  return refuse(
    result.error.issues.flatMap(faultsOf).map(([path, message]) => {
      return { file, line: lineAt(offsetOf(document, path)), field: path.map(String).join('.'), message };
    }),
  );
}

function refuse(problems: readonly FileProblem[]): never {
  throw new BadInputError(problems.slice(0, MAX_PROBLEMS), problems.length > MAX_PROBLEMS);
}

function faultsOf(issue: z.core.$ZodIssue): [Path, string][] {
  if (issue.code !== 'unrecognized_keys') return [[issue.path, issue.message.replace(/^Invalid \w+: /, '')]];
  return issue.keys.map((key) => [[...issue.path, key], unknownKey(issue.path.join('.'), key)]);
}

function unknownKey(within: string, key: string): string {
  if (within === 'scale') return 'not a field that holds a number';
  if (within === 'ignoreFor') return 'not a type of message';
  if (within.startsWith('fix.')) return `not one of ${FIX_FIELDS.join(', ')}`;
  const { shape } = mappingSchema;
  const isField = within !== '' && within !== 'fix';
  const known = isField ? TABLE_FIELDS : Object.keys(within === '' ? shape : shape.fix.unwrap().shape);
  const start = key.slice(0, 40).toLowerCase();
  const nearest = closest(start, known);
  const problem = isField ? 'not a field of any message' : 'not a key of a mapping';
  if (distance(start, nearest.toLowerCase()) <= 2) return `${problem}; did you mean ${nearest}?`;
  return within === 'columns' ? `${problem}; write Gavel's field first, and then the file's header` : problem;
}

/** Where the key at the end of `path` stands, or the nearest key above it. */
function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const key = isMap(parent)
    ? parent.items.find((pair) => isScalar(pair.key) && pair.key.value === path.at(-1))?.key
    : null;
  return (isNode(key) ? key.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}
