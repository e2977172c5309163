import { sumOf } from '#base';
import { ClassDayReader, type ChangeSession, type ClassDay } from '#store';

/** A class-day, and the imports that have messages in it. */
export interface Covered extends ClassDay {
  /** How many messages each has there, standing or not. */
  readonly rows: ReadonlyMap<number, number>;
  /** The revision that the figures now read. */
  readonly current: {
    readonly importIds: number[];
    readonly engineVersion: string;
    readonly setAside: boolean | null;
  } | null;
}

const covering = (wanted: string): string => `
  SELECT class, trading_day AS day, held, (
    SELECT json_build_object('importIds', import_ids, 'engineVersion', engine_version, 'setAside', set_aside)
    FROM revisions WHERE id = (
      SELECT revision_id FROM published_revisions p WHERE (p.class, p.trading_day) = (d.class, d.trading_day)
      ORDER BY publication_id DESC LIMIT 1)
  ) AS current
  FROM (
    SELECT class, trading_day, json_agg(json_build_array(import_id, rows)) AS held FROM (
      SELECT class, trading_day, import_id, sum(row_count) AS rows FROM message_blocks WHERE ${wanted} GROUP BY 1, 2, 3
    ) b GROUP BY 1, 2
  ) d ORDER BY 2, 1`;

async function read({ manager }: ChangeSession, wanted: string, values: unknown[]): Promise<Covered[]> {
  const found = await manager.query<(Omit<Covered, 'rows'> & { held: [number, number][] })[]>(covering(wanted), values);
  return found.map(({ held, ...one }) => ({ ...one, rows: new Map(held) }));
}

export function coveredBy(session: ChangeSession, importIds: readonly number[]): Promise<Covered[]> {
  const wanted = '(class, trading_day) IN (SELECT class, trading_day FROM message_blocks WHERE import_id = ANY($1))';
  return read(session, wanted, [importIds]);
}

/** From the first day up to the second, which is left out. */
export function coveredIn(session: ChangeSession, bounds: readonly string[]): Promise<Covered[]> {
  return read(session, 'trading_day >= $1 AND trading_day < $2', [...bounds]);
}

export function coveredOn(session: ChangeSession, { class: root, day }: ClassDay): Promise<Covered[]> {
  return read(session, 'class = $1 AND trading_day = $2', [root, day]);
}

/** How many messages each of these imports has in a class-day, for those that have any. */
export function countsIn({ rows }: Covered, importIds: ReadonlySet<number>): number[] {
  return [...rows].flatMap(([id, count]) => (importIds.has(id) ? count : []));
}

/** Of the class's own messages, as a replay would read them. */
async function messagesDigest(
  { manager }: ChangeSession,
  { class: root, day }: ClassDay,
  importIds: number[],
): Promise<string> {
  const reader = new ClassDayReader(manager, { class: root, day, importIds, ownOnly: true });
  for await (const batch of reader.batches()) batch.length = 0;
  return reader.contentDigest();
}

/** Whether these imports give some class-day other messages than its figures now rest on. A repeat that goes changes none. */
export async function anyDiffers(
  session: ChangeSession,
  classDays: readonly Covered[],
  standing: ReadonlySet<number>,
): Promise<boolean> {
  const before = ({ current }: Covered): Set<number> => new Set(current?.importIds);
  const exceeds = (some: number[], others: number[]): boolean => Math.max(0, ...some) > sumOf(others, (count) => count);
  const countsDiffer = (one: Covered): boolean => {
    const [old, now] = [countsIn(one, before(one)), countsIn(one, standing)];
    return exceeds(old, now) || exceeds(now, old);
  };
  // The counts mostly settle it, and then no message is read.
  if (classDays.some(countsDiffer)) return true;
  for (const one of classDays) {
    const held = [...one.rows.keys()];
    const [old = [], now = []] = [before(one), standing].map((ids) => held.filter((id) => ids.has(id)));
    if (String(old) === String(now)) continue;
    if ((await messagesDigest(session, one, old)) !== (await messagesDigest(session, one, now))) return true;
  }
  return false;
}
