import type { ClassSettings, MechanismName, SettingName, SettingsLayer } from '#market';
import { DEFAULT_RULEBOOK, defaultsOf, numbersOf } from './rulebooks.js';

/** A class's own value beats the base's, and either beats its rulebook's default. */
export function effectiveSettings(base: SettingsLayer, own: SettingsLayer): ClassSettings {
  const rulebook = own.rulebook ?? base.rulebook ?? DEFAULT_RULEBOOK;
  return { source: 'simulation', rulebook, ...defaultsOf(rulebook), ...base, ...own };
}

/** The least and the most that a random timer may be, in milliseconds. A COA's is fixed unless it has a least value. */
export function timerRange(mechanism: 'aim' | 'coa', settings: ClassSettings): [number, number] {
  const { aimMinMs, aimMaxMs, coaMinMs, coaMs } = settings;
  return mechanism === 'aim' ? [aimMinMs, aimMaxMs] : [coaMinMs ?? coaMs, coaMs];
}

/** How long an auction is sure to last, unless something ends it. */
export function shortestTimer(mechanism: MechanismName, settings: ClassSettings): number {
  if (mechanism === 'sal') return settings.salMs;
  return mechanism === 'hal' ? settings.halExposureMs : timerRange(mechanism, settings)[0];
}

export const DEFAULT_SETTINGS: ClassSettings = effectiveSettings({}, {});

export interface SettingsConflict {
  readonly names: readonly SettingName[];
  readonly problem: string;
}

/** The limits that bind two settings together. */
export function settingsConflicts(settings: ClassSettings): SettingsConflict[] {
  const { aimMinMs, aimMaxMs, halExposureMs, halAllocationMs, coaMinMs, coaMs } = settings;
  const { halLongestMs } = numbersOf(settings);
  const conflicts: SettingsConflict[] = [];
  if (aimMinMs > aimMaxMs) {
    conflicts.push({
      names: ['aimMinMs', 'aimMaxMs', 'rulebook'],
      problem: `aimMinMs ${aimMinMs} is above aimMaxMs ${aimMaxMs}`,
    });
  }
  if (halExposureMs + halAllocationMs > halLongestMs) {
    conflicts.push({
      names: ['halAllocationMs', 'halExposureMs'],
      problem: `halExposureMs ${halExposureMs} and halAllocationMs ${halAllocationMs} total more than ${halLongestMs}`,
    });
  }
  if (coaMinMs !== null && coaMinMs > coaMs) {
    conflicts.push({ names: ['coaMinMs', 'coaMs'], problem: `coaMinMs ${coaMinMs} is above coaMs ${coaMs}` });
  }
  return conflicts;
}
