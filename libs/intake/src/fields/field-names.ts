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
  quote: fields(...TWO_SIDES, 'firm'),
  away: fields(...TWO_SIDES),
  order: fields(...PLACE, ...ORDER, 'tif', 'manual'),
  aim: fields(...PLACE, ...ORDER, ...CONTRA, 'durationMs'),
  response: fields(...PLACE, 'id', 'auction', 'firm', 'price', 'qty', 'forOrder', 'side', 'origin'),
  complex: fields('class', ...ORDER, 'legs', 'tif', 'coa', 'durationMs'),
  cancel: fields(...PLACE, 'id', 'qty', 'firm'),
  routed_fill: fields(...PLACE, 'id', 'qty', 'price'),
  recorded_trade: fields(...PLACE, 'price', 'qty', 'buy', 'sell'),
  class: fields('class', 'synthetic', ...SETTING_NAMES),
  firm: fields('firm', 'group', 'appointments'),
};

export const MESSAGE_TYPES = Object.keys(FIELDS_OF) as MessageType[];

const ALL_FIELDS = [...new Set(Object.values(FIELDS_OF).flatMap((names) => [...names]))];

const squash = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
const BY_SQUASHED = new Map(ALL_FIELDS.map((name) => [squash(name), name]));

/** The field that a CSV header names, in any case or spacing. */
export function fieldNamed(header: string): string | null {
  return BY_SQUASHED.get(squash(header)) ?? null;
}

export function unknownField(name: string, type?: MessageType): string {
  const known = type ? [...FIELDS_OF[type]] : ALL_FIELDS;
  const start = name.slice(0, 40);
  const nearest = closest(start, known);
  const isElsewhere = ALL_FIELDS.includes(name);
  const hint =
    !isElsewhere && distance(start.toLowerCase(), nearest.toLowerCase()) <= 2 ? `; did you mean ${nearest}?` : '';
  return `not a field of ${type ? `${type} messages` : 'any message'}${hint}`;
}
