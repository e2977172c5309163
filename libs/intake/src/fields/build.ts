import type { Day, Envelope, MessageOf, MessageType, Micros, Series } from '#market';
import type { FieldReader } from './field-reader.js';
import * as value from './values.js';

export type Stamp = Omit<Envelope, 'class'>;

/** For the times in a message besides its stamp. */
export interface Calendar {
  readonly timestamp: value.Read<Micros>;
  dayOf(ts: Micros): Day;
}

export type Build<T extends MessageType> = (fields: FieldReader, stamp: Stamp, calendar: Calendar) => MessageOf<T>;

/** A series' root is its class, unless `class` stands beside it: SPXW in SPX. */
export function inSeries(fields: FieldReader): { class: string; series: string } {
  const series = fields.required('series', value.series) as Series | null;
  const stated = fields.optional('class', value.className);
  return { class: stated ?? series?.class ?? '', series: series?.symbol ?? '' };
}

export function inSeriesOrClass(fields: FieldReader): { class: string; series: string | null } {
  if (fields.has('series') || !fields.has('class')) return inSeries(fields);
  return { class: fields.required('class', value.className), series: null };
}

/** Those of the optional fields that the row has. */
export function given(
  fields: FieldReader,
  readers: Readonly<Record<string, value.Read<unknown>>>,
): Record<string, unknown> {
  const found: Record<string, unknown> = {};
  for (const field in readers)
    if (fields.has(field)) found[field] = fields.optional(field, readers[field] as value.Read<unknown>);
  return found;
}
