import { setImmediate } from 'node:timers/promises';
import { compareText, entryOf, invariant } from '#base';
import { DiskSorter } from '#intake';
import { ALL_CLASSES, isSetUp, type Day, type ExchangeTime, type Message } from '#market';
import { ClassDayMessages, dayOfMessage, messageRow } from '#store';

const ROWS_IN_BATCH = 2000;

/** What the files hold of one class on one day. */
export interface ClassDay {
  readonly class: string;
  readonly day: Day;
  /** The files, numbered from 1 as a replay of them would number its imports. */
  readonly importIds: Set<number>;
  messages: number;
  hasRecordedTrades: boolean;
  /** It has more than settings, firms and busts. */
  hasMarket: boolean;
}

/** A message as it would be stored, with its place in merge order. */
type Placed = readonly [day: Day, root: string, place: number, row: string];

/** Within a day, the firms and base settings come first. */
function compareDays(dayA: Day, rootA: string, dayB: Day, rootB: string): number {
  return (
    compareText(dayA, dayB) ||
    Number(rootB === ALL_CLASSES) - Number(rootA === ALL_CLASSES) ||
    compareText(rootA, rootB)
  );
}

/** Sorts merged messages by class-day, as Postgres does for a replay, so that only one is in memory at a time. */
export class ClassDays {
  private readonly found = new Map<string, ClassDay>();
  private readonly sorter = new DiskSorter<Placed>((a, b) => compareDays(a[0], a[1], b[0], b[1]) || a[2] - b[2]);

  constructor(
    private readonly time: ExchangeTime,
    /** Days from this one on are listed, and their messages are not kept. */
    private readonly until: Day,
  ) {}

  /** In the order in which they must be played. */
  get all(): ClassDay[] {
    return [...this.found.values()].sort((a, b) => compareDays(a.day, a.class, b.day, b.class));
  }

  async take(messages: Iterable<Message>, onTaken: (count: number) => void): Promise<void> {
    let place = 0;
    for (const message of messages) {
      const { class: root, type, source } = message;
      const day = dayOfMessage(message, this.time);
      const its = entryOf(this.found, `${day} ${root}`, () => ({
        class: root,
        day,
        importIds: new Set<number>(),
        messages: 0,
        hasRecordedTrades: false,
        hasMarket: false,
      }));
      its.importIds.add(source + 1);
      its.messages += 1;
      its.hasRecordedTrades ||= type === 'recorded_trade';
      its.hasMarket ||= !isSetUp(message) && type !== 'recorded_bust';
      if (day < this.until) this.sorter.add([[day, root, place, messageRow(message, source + 1)]]);
      if (++place % ROWS_IN_BATCH !== 0) continue;
      onTaken(place);
      await setImmediate();
    }
  }

  /** Each must be read to its end before the next is asked for. Its files include those of the day's firms and base settings. */
  *readers(): Generator<ClassDay & { readonly reader: ClassDayMessages }> {
    const rows = this.sorter.sorted();
    function* next(count: number): Generator<Placed> {
      for (let left = count; left > 0; left--) {
        const row = rows.next();
        invariant(!row.done, 'every message that was counted was kept');
        yield row.value;
      }
    }
    let shared: (ClassDay & { readonly rows: readonly Placed[] }) | undefined;
    for (const one of this.all.filter(({ day }) => day < this.until)) {
      const isShared = one.class === ALL_CLASSES;
      if (isShared) shared = { ...one, rows: [...next(one.messages)] };
      else if (shared?.day !== one.day) shared = undefined;
      const reader = new SortedDay(one, merged(next(isShared ? 0 : one.messages), shared?.rows ?? []));
      yield { ...one, importIds: new Set([...one.importIds, ...(shared?.importIds ?? [])]), reader };
    }
  }

  close(): void {
    this.sorter.close();
  }
}

function* merged(own: Iterable<Placed>, shared: readonly Placed[]): Generator<Placed> {
  let at = 0;
  for (const placed of own) {
    for (let first = shared[at]; first && first[2] < placed[2]; first = shared[++at]) yield first;
    yield placed;
  }
  yield* shared.slice(at);
}

class SortedDay extends ClassDayMessages {
  constructor(
    { class: root, hasRecordedTrades }: ClassDay,
    private readonly rows: Iterable<Placed>,
  ) {
    super(root);
    this.hasRecordedTrades = hasRecordedTrades;
  }

  /** The caller's other work gets a turn between batches. */
  async *batches(): AsyncGenerator<Message[]> {
    const batch: string[] = [];
    for (const [, , , row] of this.rows) {
      if (batch.push(row) < ROWS_IN_BATCH) continue;
      yield this.admitRows(batch.splice(0));
      await setImmediate();
    }
    yield this.admitRows(batch);
    await setImmediate();
  }
}
