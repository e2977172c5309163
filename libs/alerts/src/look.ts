import { groupBy } from '#base';
import { digestOf } from '#store';
import { Destinations } from './destinations.js';
import type { Context, Kind, News } from './kinds/kind.js';
import { enqueue, type Draft } from './outbox.js';
import type { AlertSettings } from './settings.js';

/** At the first look, as after a restore, an event older than this is history and not news. */
const RECENT_MS = 86_400_000;

/** Queues what is true now and was not at the last look. One transaction does both, so a crash neither loses nor repeats. */
export async function look(kind: Kind, context: Context, settings: AlertSettings, now: Date): Promise<void> {
  const { store } = context;
  const stamp = digestOf(await kind.stamp(context));
  const [last] = await store.dataSource.query<{ keys: string[] | null }[]>(
    'SELECT CASE WHEN stamp <> $2 THEN keys END AS keys FROM alert_looks WHERE kind = $1',
    [kind.name, stamp],
  );
  if (last?.keys === null) return;
  const [found, known] = [await kind.find(context), new Set(last?.keys)];
  const news = found.filter(({ key, at = now }) => (last ? !known.has(key) : +now - +at < RECENT_MS));
  const drafts = draftsOf(kind, news, await Destinations.of(store, settings));
  await store.dataSource.transaction(async (manager) => {
    for (const draft of drafts) await enqueue(manager, draft);
    await manager.query(
      'INSERT INTO alert_looks VALUES ($1, $2, $3) ON CONFLICT (kind) DO UPDATE SET stamp = $2, keys = $3',
      [kind.name, stamp, found.map(({ key }) => key)],
    );
  });
}

/** One for each destination, however much news there is. */
function draftsOf({ name, subject, personal }: Kind, news: readonly News[], destinations: Destinations): Draft[] {
  const all = news.flatMap(({ owner = null, path }) =>
    destinations.for(owner, personal !== undefined).map((to) => ({ to, path })),
  );
  return [...groupBy(all, ({ to }) => JSON.stringify(to)).values()].flatMap((its) =>
    its.slice(0, 1).map(({ to }) => ({
      ...to,
      kind: name,
      subject: to.owner === null ? subject : (personal ?? subject),
      paths: [...new Set(its.map(({ path }) => path))],
    })),
  );
}
