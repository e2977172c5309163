import type { ConductCount, Sighting } from '#market';
import { toCell } from './copy-text.js';

export const COUNT_COLUMNS = ['firm_group', 'measure', 'counts'];

export function encodeCount({ group, measure, counts }: ConductCount): string {
  return [group, measure, counts].map(toCell).join('\t');
}

export const SIGHTING_COLUMNS = [
  'kind',
  'firm_group',
  'firm',
  'ts_micros',
  'instrument',
  'auction',
  'messages',
  'facts',
];

export function encodeSighting({ kind, group, firm, ts, instrument, auction, messages, facts }: Sighting): string {
  return [kind, group, firm, ts, instrument, auction, JSON.stringify(messages), JSON.stringify(facts)]
    .map(toCell)
    .join('\t');
}
