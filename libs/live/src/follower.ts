import { setTimeout as sleep } from 'node:timers/promises';
import { invariant, messageOf, RunError, SERVER } from '#base';
import { REPLAY_SEED } from '#engine';
import {
  ALL_CLASSES,
  MICROS_PER_SECOND,
  type TapeEvent,
  type Envelope,
  type ExchangeTime,
  type Message,
  type Micros,
} from '#market';
import { DayViews } from '#replay';
import { ENGINE_VERSION } from '#rules';
import {
  ALL_SHARDS,
  LIVE_FORMAT,
  liveImportName,
  shardOf,
  type ClassNews,
  type FailedDay,
  type LiveCommit,
  type LiveDay,
  type LiveDayState,
  type RevisionInput,
  type Store,
} from '#store';
import { ChosenSource, DayStarts, startIn, Tape } from '#tape';
import { firstDifferenceIn } from './recovery.js';
import { REAL_CLOCKS } from './trading-clock.js';

const UPDATE_MS = 1000;
const MESSAGES_IN_UPDATE = 50_000;
/** A message is committed well within this long of its stamp. */
const SETTLED_AFTER = 2 * MICROS_PER_SECOND;
/** The detectors wait this long after an auction's start, to see what follows it. */
const WATCHED_FOR = 40 * MICROS_PER_SECOND;

/**
 * Runs a live day's journal again, a second behind, so that reports and flags have it. When the day
 * has ended, it stores the messages as an import, which then awaits its replay.
 */
export function followDay(store: Store, day: LiveDayState, onUpdate: () => void): Promise<void> {
  const { live } = store;
  onUpdate();
  return live.following(day, async (interim) => {
    const classes = new Classes(store, day, await live.starts(day.importId), await store.journal.time());
    let failuresTold = 0;
    for (let position = 0; !(await live.endOf(day.importId));) {
      const [messages, settled] = [[] as Message[], classes.settled()];
      for await (const commit of live.commitsOf(day.importId, position)) {
        for (const message of commit.messages) await classes.accept(message);
        messages.push(...commit.messages);
        classes.reach(commit);
        position = commit.position;
        if (messages.length >= MESSAGES_IN_UPDATE) break;
      }
      const isBehind = messages.length >= MESSAGES_IN_UPDATE;
      const news = classes.news(isBehind ? [] : settled);
      if (news.length + messages.length > 0 || classes.failed.length > failuresTold) {
        failuresTold = classes.failed.length;
        await interim.update(messages, news, classes.synthetic, classes.failed);
        onUpdate();
      }
      if (!isBehind) await sleep(UPDATE_MS);
    }
    await storeAsImport(store, day);
  });
}

interface Followed {
  readonly input: RevisionInput;
  readonly source: ChosenSource;
  readonly views: DayViews;
  readonly events: (readonly [TapeEvent, Envelope | null])[];
  lastAt: Micros;
  /** What was last written, in brief. */
  written: string;
}

/** Each class's own run, as a replay would make it. */
class Classes {
  synthetic = false;
  /** Their figures stay as they last were, and the other classes' go on. */
  readonly failed: FailedDay[] = [];
  private readonly followed = new Map<string, Followed>();
  private readonly shared: Message[] = [];
  /** By shard: its last commit's clock, and when that was read. Each server commits in its own time. */
  private readonly reached = ALL_SHARDS.map(() => ({ clock: 0, readAt: REAL_CLOCKS.steady() }));
  private readonly dayStarts: DayStarts;

  constructor(
    store: Store,
    private readonly day: LiveDayState,
    private readonly starts: LiveDay['starts'],
    private readonly time: ExchangeTime,
  ) {
    this.dayStarts = new DayStarts(store);
  }

  async accept(message: Message): Promise<void> {
    // A bust of an earlier day's trade goes to that day when this one is sealed.
    if (message.type === 'recorded_bust' && message.tradeDay !== this.day.day) return;
    if (this.failed.some((one) => one.class === message.class)) return;
    const own = this.followed.get(message.class) ?? (await this.open(message.class));
    const isShared = message.class === ALL_CLASSES;
    for (const one of isShared ? this.followed.values() : [own])
      this.unlessItFails(one, one.source.accept.bind(one.source, message));
    if (isShared) this.shared.push(message);
    if (message.type === 'class') this.synthetic ||= message.synthetic;
    own.lastAt = message.ts;
  }

  reach({ shards, clock }: LiveCommit): void {
    const reached = { clock, readAt: REAL_CLOCKS.steady() };
    for (const shard of shards ?? ALL_SHARDS) this.reached[shard] = reached;
  }

  /** By shard, the time before which no message is still to come. It is by the journal's own clock, since the system's may have jumped. */
  settled(): Micros[] {
    const now = REAL_CLOCKS.steady();
    return this.reached.map(({ clock, readAt }) => clock + now - readAt - SETTLED_AFTER);
  }

  /** Of the classes that have any. Timers fire only as far as the journal has fired them. */
  news(settled: readonly Micros[]): ClassNews[] {
    return [...this.followed.values()].flatMap((one) => this.unlessItFails(one, () => this.newsOf(one, settled)) ?? []);
  }

  private newsOf(one: Followed, settledByShard: readonly Micros[]): ClassNews | null {
    const { input, source, views, events } = one;
    const shard = shardOf(input.class);
    const [clock, settled] = [this.reached[shard]?.clock ?? 0, settledByShard[shard] ?? 0];
    source.advanceTo(clock);
    if (events.length === 0 && one.lastAt === 0) return null;
    const soFar = views.soFar(Math.max(clock, settled));
    if (one.lastAt + WATCHED_FOR < settled) one.lastAt = 0;
    const brief = JSON.stringify([soFar.totals, soFar.conduct.counts]);
    if (brief === one.written) return null;
    one.written = brief;
    return { input, source: source.name, events: events.splice(0), ...soFar };
  }

  private unlessItFails<T>({ input: { class: root, day } }: Followed, work: () => T): T | null {
    try {
      return work();
    } catch (error) {
      this.followed.delete(root);
      this.failed.push({ class: root, day, laterDays: [], cause: messageOf(error), inputKey: null, rerunIds: [] });
      return null;
    }
  }

  private async open(root: string): Promise<Followed> {
    const { day, importId, engineVersion } = this.day;
    const engine = { engineVersion, seed: REPLAY_SEED, rerunId: null };
    const input = { class: root, day, importIds: [importId], ...startIn(this.starts, root), ...engine };
    const events: Followed['events'] = [];
    const tape = new Tape(await this.dayStarts.of(input));
    const [source, views] = [new ChosenSource(tape, this.time), new DayViews(tape)];
    tape.follow({ event: (event, cause): void => void events.push([event, cause]) });
    for (const message of this.shared) source.accept(message);
    const followed = { input, source, views, events, lastAt: 0, written: '' };
    this.followed.set(root, followed);
    return followed;
  }
}

async function storeAsImport(store: Store, day: LiveDayState): Promise<void> {
  const { importId, engineVersion } = day;
  if (engineVersion !== ENGINE_VERSION && (await firstDifferenceIn(store, day)) !== null) {
    throw new RunError(`Live trading on ${day.day} must be sealed by engine ${engineVersion}, which executed it.`);
  }
  const end = await store.live.endOf(importId);
  invariant(end, 'the day has ended');
  await store.journal.changing(
    () => undefined,
    async (session) => {
      if (session.log.imports.some(({ id, fileSha256 }) => id === importId && fileSha256 === end.hash)) return;
      const writer = await session.beginLiveDay(day);
      let synthetic = false;
      for await (const { messages } of store.live.commitsOf(importId)) {
        synthetic ||= messages.some((message) => message.type === 'class' && message.synthetic);
        await writer.add(messages);
      }
      await writer.finish({
        fileName: liveImportName(day.day),
        fileSha256: end.hash,
        fileBytes: 0,
        format: LIVE_FORMAT,
        synthetic,
        actor: SERVER,
        readingDigest: null,
        account: null,
      });
    },
  );
}
