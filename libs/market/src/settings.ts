import type { Cents, Tick } from './price.js';
import { compareText } from '#base';

export const ORIGINS = ['customer', 'broker_dealer', 'market_maker'] as const;
export type Origin = (typeof ORIGINS)[number];

export const ALGORITHMS = ['uma', 'pro_rata', 'price_time'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export const ORDER_TYPES = ['market', 'limit'] as const;
export type OrderType = (typeof ORDER_TYPES)[number];

export const STRATEGY_TYPES = [
  'spread',
  'straddle',
  'strangle',
  'combination',
  'ratio',
  'butterfly',
  'box',
  'other',
] as const;
export type StrategyType = (typeof STRATEGY_TYPES)[number];

/** Where a class-day's events come from: the engine, or the exchange's own record. */
export const SOURCES = ['simulation', 'record'] as const;
export type Source = (typeof SOURCES)[number];

/** What some class-days rest on, taken together. */
export type Sources = Source | 'mixed';

export function sourcesOf(sources: readonly Source[]): Sources {
  if (!sources.includes('record')) return 'simulation';
  return sources.includes('simulation') ? 'mixed' : 'record';
}

export const RULEBOOK_NAMES = ['2006', '2008', '2017'] as const;
export type RulebookName = (typeof RULEBOOK_NAMES)[number];

/** What the Exchange determines for a class and announces by Regulatory Circular, and the source of its figures. */
export interface ClassSettings {
  readonly source: Source;
  readonly rulebook: RulebookName;
  readonly algorithm: Algorithm;
  readonly umaParityWeight: number;
  readonly tick: Tick;
  readonly lead: string | null;
  readonly lockMs: number;
  readonly aim: boolean;
  readonly aimMinSize: number;
  readonly aimMaxSize: number | null;
  readonly aimIncrement: Cents;
  readonly aimMinQuoters: number;
  readonly aimMinMs: number;
  readonly aimMaxMs: number;
  readonly aimQuoteLockEnds: boolean;
  readonly aimShareAfterCustomers: boolean;
  readonly sal: boolean;
  readonly salMs: number;
  readonly salMaxSize: number | null;
  readonly salOrigins: readonly Origin[];
  readonly salOrderTypes: readonly OrderType[];
  readonly hal: boolean;
  readonly halExposureMs: number;
  readonly halAllocationMs: number;
  readonly halRoutePrincipal: boolean;
  readonly coa: boolean;
  readonly coaMs: number;
  readonly coaMinMs: number | null;
  readonly coaMinSize: number;
  readonly coaMaxSize: number | null;
  readonly coaMaxTicks: number | null;
  readonly coaTypes: readonly StrategyType[];
  readonly complexIncrement: Cents;
}

export type SettingName = keyof ClassSettings;

/** The values set for one class, or for `*`. */
export type SettingsLayer = Partial<ClassSettings>;

/** The settings that a message names; `null` takes a value back. */
export type SettingsChange = { readonly [K in SettingName]?: ClassSettings[K] | null };

/** Keys come out sorted, so equal layers are stored and hashed alike. */
export function changeLayer(layer: SettingsLayer, change: SettingsChange): SettingsLayer {
  const entries = Object.entries({ ...layer, ...change }).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}
