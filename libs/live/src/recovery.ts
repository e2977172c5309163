import { ENGINE_VERSION, NO_SHARED_CARRY, type ClassCarry, type SharedCarry } from '#engine';
import { ALL_CLASSES, MICROS_PER_MS, RunError, type Micros } from '#market';
import type { AuditRecord, LiveDayState } from '#record';
import { TradingDay, type Carried } from './trading-day.js';

export function wallClock(): Micros {
  return Date.now() * MICROS_PER_MS;
}

async function carriedTo(record: AuditRecord, { importId }: LiveDayState): Promise<Carried> {
  const { [ALL_CLASSES]: shared, ...classes } = await record.live.starts(importId);
  const carries = await record.revisions.carries(
    [shared, ...Object.values(classes)].filter((one) => one !== undefined),
  );
  return {
    shared: (carries.get(shared ?? '') ?? NO_SHARED_CARRY) as SharedCarry,
    carried: Object.entries(classes).map(([root, digest = '']) => [root, carries.get(digest) as ClassCarry]),
  };
}

/** Runs the journal from where `trading` stands; gives the first commit that comes out otherwise. */
async function redo(record: AuditRecord, trading: TradingDay): Promise<number | null> {
  for await (const commit of record.live.commitsOf(trading.day.importId, trading.position)) {
    if (JSON.stringify(trading.redo(commit).events) !== JSON.stringify(commit.events)) return commit.position;
  }
  return null;
}

/** The day as its last commit left it, from its checkpoint and the journal after that. */
export async function recover(record: AuditRecord, day: LiveDayState): Promise<TradingDay> {
  // Another engine's checkpoint means nothing to this one, which must show that it agrees from the start.
  const checkpoint = day.engineVersion === ENGINE_VERSION ? await record.live.checkpoint(day.importId) : null;
  const trading = new TradingDay(day, await record.journal.time(), checkpoint?.state ?? (await carriedTo(record, day)));
  const differing = await redo(record, trading);
  if (differing === null) return trading;
  throw new RunError(
    `Live trading on ${day.day} cannot go on: engine ${ENGINE_VERSION} does not reproduce commit ${differing}, which engine ${day.engineVersion} made. Run gavel verify.`,
  );
}

/** Runs a live day again from its start, storing nothing. */
export async function firstDifferenceIn(record: AuditRecord, day: LiveDayState): Promise<number | null> {
  return redo(record, new TradingDay(day, await record.journal.time(), await carriedTo(record, day)));
}

/** With no server running: ends a day that is past. Gives the day that is then ready to be sealed, if any. */
export async function endPastDay(record: AuditRecord): Promise<LiveDayState | null> {
  let ended: LiveDayState | null = null;
  await record.live.owning(async (lease) => {
    const day = (await record.live.days()).find(({ state }) => state !== 'sealed');
    if (day?.state === 'trading') {
      if ((await record.journal.time()).tradingDay(wallClock()).day <= day.day) return;
      await lease.endDay((await recover(record, day)).close());
    }
    ended = day ?? null;
  });
  return ended;
}
