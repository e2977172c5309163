import { quoted } from '#base';
import { DATA_AFTER, TAG } from './dictionary.js';
import { Fields, TagError } from './fields.js';

export interface Tokens {
  readonly fields: Fields;
  /** Why it cannot be trusted at all. */
  readonly fault: TagError | null;
  /** It stops inside free text, which may go on in the next line. */
  readonly isOpen: boolean;
  readonly warnings: readonly string[];
}

const FIELD = /^[1-9]\d{0,8}=/;
const FIRST_CUSTOM_TAG = 5000;
const DATA_TAGS = new Set(DATA_AFTER.values());
const BEYOND_ASCII = /[\u0080-\uFFFF]/;

/** Where a printable delimiter may also stand for itself. */
function isFreeText(tag: number): boolean {
  return tag === TAG.Text || tag === TAG.SecurityDesc || tag >= FIRST_CUSTOM_TAG || DATA_TAGS.has(tag);
}

/** Splits one message, from `8=` to its checksum if it has one, and checks that it is whole. */
export function tokenize(text: string, delimiter: string): Tokens {
  const tags: number[] = [];
  const values: string[] = [];
  let fault: TagError | null = null;
  const pieces = text.split(delimiter);
  if (pieces.at(-1)?.trim() === '') pieces.pop();
  let dataLeft = 0;
  for (let place = 0; place < pieces.length; place++) {
    const piece = pieces[place] ?? '';
    const last = tags.at(-1) ?? 0;
    const isTrailer = place === pieces.length - 1 && piece.startsWith('10=');
    if (dataLeft > 0 && !isTrailer) {
      values.push(`${values.pop() ?? ''}\x01${piece}`);
      dataLeft -= 1 + Buffer.byteLength(piece);
    } else if (FIELD.test(piece)) {
      const equals = piece.indexOf('=');
      const [tag, value] = [Number(piece.slice(0, equals)), piece.slice(equals + 1)];
      dataLeft = DATA_AFTER.get(last) === tag ? Number(values.at(-1)) - Buffer.byteLength(value) : 0;
      tags.push(tag);
      values.push(value);
    } else if (isFreeText(last) || delimiter === ' ') {
      values.push(`${values.pop() ?? ''}${delimiter}${piece}`);
    } else {
      fault ??= new TagError(null, `${quoted(piece)} is not a field like 44=1.15`);
    }
  }
  if (tags.indexOf(TAG.MsgType) !== tags.lastIndexOf(TAG.MsgType)) fault ??= new TagError(TAG.MsgType, 'comes twice');

  const fields = new Fields(tags, values);
  const hasTrailer = tags.at(-1) === TAG.CheckSum;
  const declared = fields.get(TAG.BodyLength);
  const seals = (BEYOND_ASCII.test(text) ? (['utf8', 'latin1'] as const) : [null]).map((bytes) =>
    sealOf(fields, bytes),
  );
  const isRightLength = seals.some(({ length }) => length === Number(declared));
  // A message cut at the wrong place would read 38=100 as 38=10.
  if (!hasTrailer && declared !== undefined && !isRightLength)
    fault ??= new TagError(null, 'the message is cut short: it has no CheckSum (10)');
  const warnings: string[] = [];
  if (!isRightLength) warnings.push(`BodyLength (9) is ${declared === undefined ? 'missing' : 'wrong'}`);
  if (!hasTrailer) warnings.push('CheckSum (10) is missing');
  else if (!seals.some(({ sum }) => sum === Number(values.at(-1)))) warnings.push('CheckSum (10) is wrong');
  return { fields, fault, isOpen: !hasTrailer && !isRightLength && isFreeText(tags.at(-1) ?? 0), warnings };
}

/** The length and checksum that the message would have had on the wire, with SOH between its fields. */
function sealOf({ tags, values }: Fields, bytes: 'utf8' | 'latin1' | null): { length: number; sum: number } {
  let [length, sum] = [0, 0];
  for (let place = 0; place < tags.length && tags[place] !== TAG.CheckSum; place++) {
    const value = values[place] ?? '';
    const text = bytes === null ? value : Buffer.from(value, bytes).toString('latin1');
    let digits = 0;
    for (let tag = tags[place] ?? 0; tag > 0; tag = Math.floor(tag / 10), digits++) sum += 0x30 + (tag % 10);
    for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
    sum += 0x3d + 0x01;
    if (place > 1) length += digits + text.length + 2;
  }
  return { length, sum: sum % 256 };
}
