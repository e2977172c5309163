import { closest, distance } from 'fastest-levenshtein';
import type { MessageType } from '#market';
import { SETTING_NAMES } from './setting-values.js';

const PLACE = ['series', 'class'];
const TWO_SIDES = [...PLACE, 'bid', 'bidSize', 'ask', 'askSize'];
const ORDER = ['id', 'firm', 'side', 'qty', 'price', 'origin', 'account'];
const CONTRA = ['stopPrice', 'autoMatch', 'contraFirm', 'contraOrigin', 'contraAccount'];

function fields(...own: string[]): ReadonlySet<string> {
  return new Set(['ts', 'type', 'seq', ...own]);
}

/** Any other field is refused: a misspelt `price` would otherwise turn a limit into a market order. */
export const FIELDS_OF: Record<MessageType, ReadonlySet<string>> = {
  quote: fields(...TWO_SIDES, 'firm', 'refused'),
  away: fields(...TWO_SIDES),
  order: fields(...PLACE, ...ORDER, 'tif', 'manual', 'refused'),
  aim: fields(...PLACE, ...ORDER, ...CONTRA, 'durationMs', 'refused'),
  response: fields(...PLACE, 'id', 'auction', 'firm', 'price', 'qty', 'forOrder', 'side', 'origin', 'refused'),
  complex: fields('class', ...ORDER, 'legs', 'tif', 'coa', 'durationMs', 'refused'),
  cancel: fields(...PLACE, 'id', 'qty', 'firm', 'refused'),
  routed_fill: fields(...PLACE, 'id', 'qty', 'price'),
  recorded_trade: fields(...PLACE, 'price', 'qty', 'buy', 'sell'),
  class: fields('class', 'synthetic', ...SETTING_NAMES),
  firm: fields('firm', 'group', 'appointments'),
};

export const MESSAGE_TYPES = Object.keys(FIELDS_OF) as MessageType[];

export const ALL_FIELDS: readonly string[] = [...new Set(Object.values(FIELDS_OF).flatMap((names) => [...names]))];

export function isMessageType(value: unknown): value is MessageType {
  return typeof value === 'string' && Object.hasOwn(FIELDS_OF, value);
}

export function unknownField(name: string, type?: MessageType): string {
  const known = type ? [...FIELDS_OF[type]] : ALL_FIELDS;
  const start = name.slice(0, 40);
  const nearest = closest(start, known);
  const isElsewhere = ALL_FIELDS.includes(name);
  const hint =
    !isElsewhere && distance(start.toLowerCase(), nearest.toLowerCase()) <= Math.min(2, nearest.length - 1)
      ? `; did you mean ${nearest}?`
      : '';
  return `not a field of ${type ? `${type} messages` : 'any message'}${hint}`;
}
