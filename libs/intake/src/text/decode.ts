import { isAscii } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import iconv from 'iconv-lite';
import { quoted } from '#base';
import type { Tally } from '../account.js';
import type { Peeked } from './peek.js';

type Notes = Pick<Tally, 'encoding' | 'warn'>;

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const UTF8 = 'UTF-8';
const WESTERN = 'windows-1252';
const MARKS = [
  ['efbbbf', UTF8],
  ['fffe0000', 'UTF-32LE'],
  ['0000feff', 'UTF-32BE'],
  ['fffe', 'UTF-16LE'],
  ['feff', 'UTF-16BE'],
] as const;

/** How much to look at, from the first byte that is not ASCII, before choosing an encoding. */
const SAMPLE_BYTES = 64 * 1024;

/** V8 gives a longer string fresh pages of its own, which costs more than decoding it. */
const PIECE_BYTES = 64 * 1024;

export function isEncoding(name: string): boolean {
  return !/^(base64|hex)$/i.test(name) && iconv.encodingExists(name);
}

/** Bytes to text. What the file says of itself, by a byte-order mark, beats the encoding that is `given`. */
export async function* decode(bytes: Peeked<Buffer>, given: string | undefined, notes: Notes): AsyncGenerator<string> {
  const start = bytes.head.subarray(0, 4).toString('hex');
  const [mark = '', marked] = MARKS.find(([hex]) => start.startsWith(hex)) ?? [];
  const known = marked ?? (/^(utf|ucs).?(16|32|2|4)/i.test(given ?? '') ? given : wideEncoding(bytes.head));
  notes.encoding = marked ? `${marked} with a byte-order mark` : (known ?? given ?? UTF8);
  let decoder = known === undefined ? null : decoderOf(known);
  let skip = mark.length / 2;
  let sample: Buffer = Buffer.alloc(0);
  const choose = async (): Promise<Decoder> => decoderOf((notes.encoding = await encodingOf(sample, given, notes)));

  for await (const chunk of bytes.all) {
    if (decoder) yield decoder.write(chunk.subarray(skip));
    // ASCII reads the same in all of them, so the choice waits for the first byte that does not.
    else if (sample.length === 0 && isAscii(chunk)) {
      for (let from = 0; from < chunk.length; from += PIECE_BYTES)
        yield chunk.toString('latin1', from, from + PIECE_BYTES);
    } else {
      sample = Buffer.concat([sample, chunk]);
      const isEnough = sample.length - sample.findIndex((byte) => byte > 0x7f) >= SAMPLE_BYTES;
      if (isEnough) yield (decoder = await choose()).write(sample);
    }
    skip = 0;
  }
  if (!decoder && sample.length > 0) yield (decoder = await choose()).write(sample);
  yield decoder?.end() ?? '';
}

function decoderOf(encoding: string): Decoder {
  return encoding === UTF8 ? new StringDecoder('utf8') : iconv.getDecoder(encoding);
}

/** With no mark, UTF-16 shows itself by a zero beside each letter. */
function wideEncoding(head: Buffer): string | undefined {
  const start = head.subarray(0, 16).toString('latin1');
  if (/^([^\0]\0){8}/.test(start)) return 'UTF-16LE';
  return /^(\0[^\0]){8}/.test(start) ? 'UTF-16BE' : undefined;
}

/** Western text has an accent, a dash or a sign here and there. Other scripts come in runs, or use other bytes. */
const NOT_WESTERN = /[\x80-\xff]{3}|[\x81-\x84\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d\xa4\xa6\xa8\xac\xaf\xb6\xb8]/;
const ODD_WORDS = /\w{0,12}[\x80-\xff][\w\x80-\xff]{0,24}/g;

async function encodingOf(sample: Buffer, given: string | undefined, notes: Notes): Promise<string> {
  const beyondAscii = new StringDecoder('utf8').write(sample).replace(/[^\u0080-\uFFFF]+/g, '');
  const invalid = beyondAscii.split('\uFFFD').length - 1;
  if (given !== undefined) {
    if (invalid === 0 && !/^utf.?8$/i.test(given)) notes.warn(`read as ${given}, as asked, though it is valid UTF-8`);
    return given;
  }
  if (invalid === 0) return UTF8;

  const text = sample.toString('latin1');
  const words = text.match(ODD_WORDS) ?? [];
  if (invalid === beyondAscii.length && !NOT_WESTERN.test(text)) {
    const example = quoted(iconv.decode(Buffer.from(words[0] ?? '', 'latin1'), WESTERN));
    notes.warn(`not UTF-8, so read as ${WESTERN}, which gives ${example}; if that is wrong, give --encoding`);
    return WESTERN;
  }
  // A few names are too little to tell code pages apart, so the guess is only offered. A name that needs it is refused.
  const { detect } = await import('chardet');
  const guess = detect(Buffer.from(words.join(' '), 'latin1'));
  const offer = guess !== null && guess !== UTF8 && isEncoding(guess) ? `, which may be ${guess}` : '';
  notes.warn(`some bytes are not UTF-8; give the file's --encoding${offer}`);
  return UTF8;
}
