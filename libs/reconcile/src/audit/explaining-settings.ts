import {
  ALGORITHMS,
  MECHANISMS,
  MICROS_PER_MS,
  RULEBOOK_NAMES,
  STAGES,
  type ClassSettings,
  type SettingName,
  type SettingsLayer,
  type Stage,
} from '#market';
import { numbersOf, settingsConflicts } from '#rules';
import type { Followed } from './auction-follower.js';
import { compare } from './faults.js';
import type { RecordedAuction } from './recorded-auction.js';
import { Ruling } from './ruling.js';

/** So many auctions that differ suggest the settings to try, and so many that agree test them. */
export const SAMPLE = 50;
const PARITY_WEIGHTS = [25, 50, 75, 100];
const SWITCHES = ['aimShareAfterCustomers', 'aimQuoteLockEnds'] as const;
/** Timers are set in round numbers, and kept only to a few milliseconds. */
const TIMER_STEP_MS = 10;

/** An auction that differs, the stages at which it does, and the one of them that is to be explained. */
export interface Difference extends Followed {
  readonly stages: readonly Stage[];
  readonly stage: Stage;
}

/**
 * By auction, each setting under which its fault would be none. One that would upset as many of the
 * day's other auctions as it explains is left out.
 */
export function explainingSettings(
  differing: readonly Difference[],
  agreeing: readonly RecordedAuction[],
  agreed: number,
): Map<RecordedAuction, string[]> {
  const explained = new Map(differing.map(({ auction }) => [auction, [] as string[]]));
  const tried = new Set<string>();
  for (const one of differing.slice(0, SAMPLE)) {
    for (const change of suggestions(one, differing)) {
      const name = nameOf(change);
      if (tried.has(name) || !explains(change, one)) continue;
      tried.add(name);
      const cured = differing.filter((other) => other === one || explains(change, other));
      const upset = agreeing.filter(
        (auction) => bearsOn(change, auction) && stagesUnder(change, auction)?.length !== 0,
      ).length;
      if (upset > 0 && (upset * agreed) / agreeing.length >= cured.length) continue;
      for (const { auction } of cured) explained.get(auction)?.push(name);
    }
  }
  return explained;
}

function nameOf(change: SettingsLayer): string {
  return Object.entries(change)
    .map(([name, value]) => `${name}=${String(value ?? 'none')}`)
    .join(' ');
}

/** The fault is gone, and no new one has come ahead of it. A later one may be another setting's doing. */
function explains(change: SettingsLayer, { auction, stage, stages }: Difference): boolean {
  if (!bearsOn(change, auction)) return false;
  const isLater = (one: Stage): boolean => STAGES.indexOf(one) > STAGES.indexOf(stage) && stage !== 'response';
  return stagesUnder(change, auction)?.every((one) => one !== stage && (isLater(one) || stages.includes(one))) ?? false;
}

/** A setting that is named for one mechanism does nothing to another's auctions. */
function bearsOn(change: SettingsLayer, { mechanism }: RecordedAuction): boolean {
  return Object.keys(change).some((name) => !MECHANISMS.some((other) => other !== mechanism && name.startsWith(other)));
}

/** Those at which the auction would differ; `null` if the class could not have that setting. */
function stagesUnder(change: SettingsLayer, auction: RecordedAuction): Stage[] | null {
  if (!auction.start) return null;
  const ruling = Ruling.of(auction, auction.start, change);
  if (settingsConflicts(ruling.settings).length > 0) return null;
  return compare(auction, auction.start, ruling).faults.map(({ stage }) => stage);
}

function suggestions({ auction, ruling }: Followed, all: readonly Followed[]): SettingsLayer[] {
  if (!ruling) return [];
  const { settings } = ruling;
  const { mechanism, trades } = auction;
  const quoters = new Set(trades.flatMap(({ buyFirm, sellFirm }) => [buyFirm, sellFirm]));
  const changes: SettingsLayer[] = [
    { [mechanism]: true },
    ...RULEBOOK_NAMES.map((rulebook) => ({ rulebook })),
    ...ALGORITHMS.map((algorithm) => ({ algorithm })),
    ...PARITY_WEIGHTS.map((umaParityWeight) => ({ umaParityWeight })),
    ...SWITCHES.map((name) => ({ [name]: !settings[name] })),
    ...(mechanism === 'sal' || mechanism === 'coa' ? [...quoters, null].map((lead) => ({ lead })) : []),
    ...(['standard', 'penny'] as const).map((tick) => ({ tick })),
    ...timersOf(auction, settings, all),
  ];
  return changes.filter((change) =>
    Object.entries(change).some(([name, value]) => settings[name as keyof ClassSettings] !== value),
  );
}

/** How long its timer was, if the record shows that. */
function timerOf({ row, start }: RecordedAuction): number | null {
  const stated = start && start.message.type !== 'order' ? start.message.durationMs : null;
  return stated ?? (row.reason === 'timer' ? (row.endedAt - row.ts) / MICROS_PER_MS : null);
}

function rounded(ms: number, round: (steps: number) => number = Math.round): number {
  return Math.max(round(ms / TIMER_STEP_MS) * TIMER_STEP_MS, 1);
}

/** The timers that the record's own auctions show. */
function timersOf(auction: RecordedAuction, settings: ClassSettings, all: readonly Followed[]): SettingsLayer[] {
  const { row, mechanism, steps } = auction;
  const own = timerOf(auction);
  if (own === null) return [];
  const { salLongestMs, halLongestExposureMs, coaLongestMs } = numbersOf(settings);
  const upTo = (most: number, name: SettingName, ms: number): SettingsLayer[] => (ms <= most ? [{ [name]: ms }] : []);
  if (mechanism === 'sal') return upTo(salLongestMs, 'salMs', rounded(own));
  if (mechanism === 'hal') {
    const first = steps.find(({ message }) => message.type === 'response')?.message;
    return first
      ? [{ halAllocationMs: rounded((row.endedAt - first.ts) / MICROS_PER_MS) }]
      : upTo(halLongestExposureMs, 'halExposureMs', rounded(own));
  }
  const timers = all.flatMap((one) => (one.auction.mechanism === mechanism ? (timerOf(one.auction) ?? []) : []));
  const least = rounded(
    timers.reduce((a, b) => Math.min(a, b)),
    Math.floor,
  );
  const most = rounded(
    timers.reduce((a, b) => Math.max(a, b)),
    Math.ceil,
  );
  return mechanism === 'aim'
    ? [{ aimMinMs: least }, { aimMaxMs: most }]
    : [...upTo(coaLongestMs, 'coaMs', rounded(own)), ...upTo(coaLongestMs, 'coaMinMs', least)];
}
