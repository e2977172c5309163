import {
  ALGORITHMS,
  ORDER_TYPES,
  ORIGINS,
  RULEBOOK_NAMES,
  SOURCES,
  STRATEGY_TYPES,
  type ClassSettings,
  type SettingName,
} from '#market';
import { mostInAnyRulebook } from '#rules';
import { MAX_TIMER_MS } from '../limits.js';
import { duration, flag, name, oneOf, price, quantity, setOf, size, wholeNumber, type Read } from './values.js';

const rulebook = oneOf(RULEBOOK_NAMES);
const timer = (most: number): Read<number> => wholeNumber(1, most);

/** A set of choices, or `all`. */
function someOf<T extends string>(choices: readonly T[]): Read<readonly T[]> {
  const read = setOf(oneOf(choices));
  return (value) => read(value === 'all' ? choices : value);
}

/** Each setting's own limits. Those that bind two settings are checked as the messages take effect. */
export const SETTING_VALUES: { readonly [K in SettingName]: Read<NonNullable<ClassSettings[K]>> } = {
  source: oneOf(SOURCES),
  rulebook: (value) => rulebook(typeof value === 'number' ? String(value) : value),
  algorithm: oneOf(ALGORITHMS),
  umaParityWeight: wholeNumber(0, 100),
  tick: oneOf(['standard', 'penny']),
  lead: name,
  lockMs: duration,
  aim: flag,
  aimMinSize: quantity,
  aimMaxSize: quantity,
  aimIncrement: price,
  aimMinQuoters: size,
  aimMinMs: timer(MAX_TIMER_MS),
  aimMaxMs: timer(MAX_TIMER_MS),
  aimQuoteLockEnds: flag,
  aimShareAfterCustomers: flag,
  sal: flag,
  salMs: timer(mostInAnyRulebook('salLongestMs')),
  salMaxSize: quantity,
  salOrigins: someOf(ORIGINS),
  salOrderTypes: someOf(ORDER_TYPES),
  hal: flag,
  halExposureMs: timer(mostInAnyRulebook('halLongestExposureMs')),
  halAllocationMs: timer(mostInAnyRulebook('halLongestMs')),
  halRoutePrincipal: flag,
  coa: flag,
  coaMs: timer(mostInAnyRulebook('coaLongestMs')),
  coaMinMs: timer(mostInAnyRulebook('coaLongestMs')),
  coaMinSize: quantity,
  coaMaxSize: quantity,
  coaMaxTicks: size,
  coaTypes: someOf(STRATEGY_TYPES),
  complexIncrement: price,
};

export const SETTING_NAMES = Object.keys(SETTING_VALUES) as SettingName[];
