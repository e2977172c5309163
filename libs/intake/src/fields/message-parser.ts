import { quoted } from '#base';
import type { ExchangeTime, Message, MessageType, Micros } from '#market';
import type { Clock } from '../clock.js';
import type { Row } from '../formats/row.js';
import type { Complain } from '../problems.js';
import type { Calendar } from './build.js';
import { FIELDS_OF, MESSAGE_TYPES, unknownField } from './field-names.js';
import { FieldReader } from './field-reader.js';
import { BUILDERS } from './message-builders.js';
import { oneOf, refusal, sequence, text } from './values.js';

const messageType = oneOf(MESSAGE_TYPES);

/** Turns one file's rows into messages. A bad row gives `null`, and a complaint for each fault. */
export function messageParser(
  time: ExchangeTime,
  source: number,
  complain: Complain,
  clock: Clock = time,
): (row: Row) => Message | null {
  const timestamp = (value: unknown): Micros => clock.parse(text(value));
  const calendar: Calendar = { timestamp, dayOf: (ts) => time.tradingDay(ts).day };
  return (row) => {
    const fields = new FieldReader(row, complain);
    const ts = row.ts ?? fields.required('ts', timestamp);
    const seq = fields.optional('seq', sequence) ?? 0;
    const type = fields.required('type', messageType) as MessageType | null;
    if (type === null) return null;
    const known = FIELDS_OF[type];
    for (const field in row.values) {
      if (!known.has(field) && fields.has(field)) {
        fields.refuse(/^\w{1,40}$/.test(field) ? field : quoted(field), unknownField(field, type));
      }
    }
    const message = BUILDERS[type](fields, { ts, seq, source, line: row.line }, calendar);
    const refused =
      row.values.refused !== undefined && known.has('refused') ? fields.optional('refused', refusal) : null;
    if (fields.failed) return null;
    return refused === null ? message : Object.assign(message, { refused });
  };
}
