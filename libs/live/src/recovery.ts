import { RunError } from '#base';
import { NO_SHARED_CARRY, type ClassCarry, type SharedCarry } from '#engine';
import { ALL_CLASSES } from '#market';
import { ENGINE_VERSION } from '#rules';
import { ALL_SHARDS, shardOf, type Checkpoint, type LiveCommit, type LiveDayState, type Store } from '#store';
import type { Carried } from './shard.js';
import { TradingClock } from './trading-clock.js';
import { TradingDay } from './trading-day.js';

type OnRedone = (commit: LiveCommit) => Promise<void>;

/** Gives what each of some shards starts the day from. */
async function carriedTo(
  store: Store,
  { importId }: LiveDayState,
  shards: readonly number[],
): Promise<(shard: number) => Carried> {
  const { [ALL_CLASSES]: shared = '', ...classes } = shards.length > 0 ? await store.live.starts(importId) : {};
  const own = Object.entries(classes).filter(([root]) => shards.includes(shardOf(root)));
  const carries = await store.revisions.carries([shared, ...own.map(([, digest]) => digest ?? '')].filter(Boolean));
  return (shard) => ({
    shared: (carries.get(shared) ?? NO_SHARED_CARRY) as SharedCarry,
    carried: own
      .filter(([root]) => shardOf(root) === shard)
      .map(([root, digest = '']) => [root, carries.get(digest) as ClassCarry]),
  });
}

/** Adds shards from their checkpoints or the day's start, and runs the journal after that; gives the first commit that comes out otherwise. */
async function redo(
  store: Store,
  trading: TradingDay,
  numbers: readonly number[],
  checkpoints: readonly Checkpoint[],
  onRedone?: OnRedone,
): Promise<number | null> {
  const saved = new Map(checkpoints.map((one) => [one.shard, one]));
  const startOf = await carriedTo(
    store,
    trading.day,
    numbers.filter((number) => !saved.has(number)),
  );
  const shards = numbers.map((number) => trading.add(number, saved.get(number) ?? startOf(number)));
  const from = Math.min(...shards.map(({ position }) => position));
  for await (const commit of store.live.commitsOf(trading.day.importId, from, numbers)) {
    if (!trading.redo(commit, shards)) return commit.position;
    await onRedone?.(commit);
  }
  return null;
}

/** Adds shards to a day, as their last commits left them. Nobody else may be trading them. */
export async function recover(
  store: Store,
  trading: TradingDay,
  shards: readonly number[],
  onRedone?: OnRedone,
): Promise<void> {
  const { day } = trading;
  // A day goes on under the version that began it, but only this version's checkpoints have this one's shape.
  const checkpoints = await store.live.checkpoints(day.importId, ENGINE_VERSION, shards);
  const differing = await redo(store, trading, shards, checkpoints, onRedone);
  if (differing === null) return;
  throw new RunError(
    `Live trading on ${day.day} cannot go on: engine ${ENGINE_VERSION} does not reproduce commit ${differing}, which engine ${day.engineVersion} made. Run gavel verify.`,
  );
}

/** Runs a live day again from its start, storing nothing. */
export async function firstDifferenceIn(store: Store, day: LiveDayState): Promise<number | null> {
  return redo(store, new TradingDay(day, await store.journal.time()), ALL_SHARDS, []);
}

/** With no server trading: ends the open day if `isOver`. Gives the day that is then ready to be sealed, if any. */
async function endOpenDay(store: Store, isOver: (day: LiveDayState) => boolean): Promise<LiveDayState | null> {
  let ended: LiveDayState | null = null;
  await store.live.owning(async (lease) => {
    const day = (await store.live.days()).find(({ state }) => state !== 'sealed');
    if (day?.state === 'trading') {
      if (!isOver(day)) return;
      const trading = new TradingDay(day, await store.journal.time());
      await recover(store, trading, ALL_SHARDS);
      await lease.endDay(trading.close());
    }
    ended = day ?? null;
  });
  return ended;
}

/** A clock that is far ahead of Postgres's ends no day. */
export async function endPastDay(store: Store): Promise<LiveDayState | null> {
  const time = await store.journal.time();
  const clock = new TradingClock(time);
  await clock.consult(() => store.live.now());
  return endOpenDay(store, ({ day }) => clock.trouble?.kind !== 'ahead' && day < time.tradingDay(clock.now()).day);
}

/** Before a withdrawal that names a live day whose date has not come. It is sealed like any other, and then withdrawn. */
export async function endMisdatedDay(
  store: Store,
  { importIds }: { importIds: readonly number[] },
): Promise<LiveDayState | null> {
  const open = (await store.live.days()).find(
    ({ state, importId }) => state !== 'sealed' && importIds.includes(importId),
  );
  return open && (await store.live.isStillToCome(open))
    ? endOpenDay(store, ({ importId }) => importId === open.importId)
    : null;
}
