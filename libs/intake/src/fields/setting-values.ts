import {
  ALGORITHMS,
  type ClassSettings,
  ORDER_TYPES,
  ORIGINS,
  type SettingName,
  SOURCES,
  STRATEGY_TYPES,
} from '#market';
import { MAX_TIMER_MS } from '../limits.js';
import { duration, flag, name, oneOf, price, quantity, setOf, size, wholeNumber, type Read } from './values.js';

const timer = (most: number): Read<number> => wholeNumber(1, most);

/** A set of choices, or `all`. */
function someOf<T extends string>(choices: readonly T[]): Read<readonly T[]> {
  const read = setOf(oneOf(choices));
  return (value) => read(value === 'all' ? choices : value);
}

/** Each setting's own limits. Those that bind two settings are checked as the messages take effect. */
export const SETTING_VALUES: { readonly [K in SettingName]: Read<NonNullable<ClassSettings[K]>> } = {
  source: oneOf(SOURCES),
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
  salMs: timer(2000),
  salMaxSize: quantity,
  salOrigins: someOf(ORIGINS),
  salOrderTypes: someOf(ORDER_TYPES),
  hal: flag,
  halExposureMs: timer(1500),
  halAllocationMs: timer(3000),
  halRoutePrincipal: flag,
  coa: flag,
  coaMs: timer(3000),
  coaMinMs: timer(3000),
  coaMinSize: quantity,
  coaMaxSize: quantity,
  coaMaxTicks: size,
  coaTypes: someOf(STRATEGY_TYPES),
  complexIncrement: price,
};

export const SETTING_NAMES = Object.keys(SETTING_VALUES) as SettingName[];
