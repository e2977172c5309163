import type { EntityManager } from 'typeorm';
import { SERVER } from '#base';
import {
  monthOf,
  type AuctionSummary,
  type DayConduct,
  type DayTotals,
  type Envelope,
  type Message,
  type RulebookName,
  type Source,
  type TapeEvent,
} from '#market';
import type { FailedDay, ViewVersions } from '../entities/index.js';
import { digestOf } from '../hash.js';
import { copyIn } from '../postgres/copy.js';
import { nextId } from '../postgres/sequences.js';
import { EVENT_COLUMNS, eventRow, type RevisionInput } from '../revisions/revision-rows.js';
import { AUCTION_COLUMNS, encodeAuction } from '../rows/auction-rows.js';
import { COUNT_COLUMNS, encodeCount, encodeSighting, SIGHTING_COLUMNS } from '../rows/conduct-rows.js';
import { encodeMessage, MESSAGE_COLUMNS } from '../rows/message-rows.js';
import { LIVE_FORMAT, type LiveDayState } from './live-days.js';

/** What has happened in one class since the last update, and how its day now stands. */
export interface ClassNews {
  readonly input: RevisionInput;
  readonly source: Source;
  readonly rulebooks: readonly RulebookName[];
  readonly events: readonly (readonly [event: TapeEvent, cause: Envelope | null])[];
  /** Those that have ended since, or whose recorded trades have changed. */
  readonly auctions: readonly AuctionSummary[];
  readonly totals: DayTotals;
  readonly conduct: DayConduct;
  readonly views: ViewVersions;
}

const TABLES = [
  ...['imports', 'messages', 'revisions', 'events', 'auctions', 'day_totals', 'conduct_counts', 'sightings'],
  ...['publications', 'published_revisions'],
];

export function liveImportName(day: string): string {
  return `live trading on ${day}`;
}

/** Only one day is ever unsealed, so all of it goes. */
export async function clearInterim(manager: EntityManager): Promise<void> {
  await manager.query(TABLES.map((table) => `DELETE FROM interim.${table}`).join('; '));
}

/** In the transaction that stores a live day's import. Its interim revisions stay current until it has been replayed. */
export async function clearInterimImport(manager: EntityManager): Promise<void> {
  await manager.query(
    `DELETE FROM interim.imports; DELETE FROM interim.messages; UPDATE interim.publications SET import_ids = '{}'`,
  );
}

/** Shows an unsealed day to reports, detectors and explanations, in the same shape as a replayed one. */
export class InterimWriter {
  private readonly classes = new Map<string, { id: number; events: number; auctions: number }>();
  private lines = 0;

  constructor(
    private readonly manager: EntityManager,
    private readonly day: LiveDayState,
  ) {}

  /** In one commit. The first replaces whatever an earlier process left. */
  async update(
    messages: readonly Message[],
    news: readonly ClassNews[],
    synthetic: boolean,
    failed: readonly FailedDay[] = [],
  ): Promise<void> {
    const { importId, day, timeZone, openedAt } = this.day;
    await this.manager.transaction(async (manager) => {
      if (this.lines === 0) await clearInterim(manager);
      this.lines += messages.length;
      await manager.query(
        `INSERT INTO interim.imports (id, file_name, file_sha256, file_bytes, format, time_zone, synthetic, messages, quarantined, actor, imported_at)
         VALUES ($1, $2, '', 0, $3, $4, $5, $6, 0, $7, $8) ON CONFLICT (id) DO UPDATE SET synthetic = $5, messages = $6`,
        [importId, liveImportName(day), LIVE_FORMAT, timeZone, synthetic, this.lines, JSON.stringify(SERVER), openedAt],
      );
      const rows = messages.map((one) => `${importId}\t${day}\t${one.line}\t${one.line}\t${encodeMessage(one)}`);
      await this.copy('messages', MESSAGE_COLUMNS, rows);
      await this.writeClasses(news);
      await this.publish(failed);
    });
  }

  private async writeClasses(news: readonly ClassNews[]): Promise<void> {
    const ids: number[] = [];
    const [events, auctions, counts, sightings]: [string[], string[], string[], string[]] = [[], [], [], []];
    for (const one of news) {
      const kept = this.classes.get(one.input.class) ?? (await this.begin(one));
      const { id } = kept;
      ids.push(id);
      for (const [event, cause] of one.events) events.push(eventRow(id, this.day.day, ++kept.events, event, cause));
      for (const auction of one.auctions) auctions.push(`${id}\t${++kept.auctions}\t${encodeAuction(auction)}`);
      one.conduct.counts.forEach((count, index) => counts.push(`${id}\t${index + 1}\t${encodeCount(count)}`));
      one.conduct.sightings.forEach((seen, index) => sightings.push(`${id}\t${index + 1}\t${encodeSighting(seen)}`));
    }
    for (const table of ['day_totals', 'conduct_counts', 'sightings']) {
      await this.manager.query(`DELETE FROM interim.${table} WHERE revision_id = ANY($1)`, [ids]);
    }
    const again = news.flatMap(({ source, auctions }, at) =>
      source === 'record' ? auctions.map(({ auction }) => [ids[at], auction]) : [],
    );
    await this.manager.query(
      'DELETE FROM interim.auctions WHERE (revision_id, auction) IN (SELECT * FROM unnest($1::integer[], $2::text[]))',
      [again.map(([id]) => id), again.map(([, auction]) => auction)],
    );
    const numbered = ['revision_id', 'position'];
    await this.copy('events', EVENT_COLUMNS, events);
    await this.copy('auctions', [...numbered, ...AUCTION_COLUMNS], auctions);
    await this.copy('conduct_counts', [...numbered, ...COUNT_COLUMNS], counts);
    await this.copy('sightings', [...numbered, ...SIGHTING_COLUMNS], sightings);
    await this.manager.query(
      `WITH news AS (SELECT * FROM unnest($1::integer[], $2::json[], $3::text[], $4::text[], $5::text[])
                     AS news (id, totals, digest, source, books)),
         totals AS (INSERT INTO interim.day_totals SELECT id, totals FROM news)
       UPDATE interim.revisions r SET content_digest = digest, source = news.source, rulebooks = string_to_array(books, ',')
       FROM news WHERE r.id = news.id`,
      [
        ids,
        news.map(({ totals }) => JSON.stringify(totals)),
        news.map(({ input, totals }) => digestOf([input, totals])),
        news.map(({ source }) => source),
        news.map(({ rulebooks }) => rulebooks.join()),
      ],
    );
  }

  private async begin({ input, views }: ClassNews): Promise<{ id: number; events: number; auctions: number }> {
    const { class: root, day, importIds, sharedCarry, carriedIn, engineVersion, seed } = input;
    const kept = { id: await nextId(this.manager, 'revisions'), events: 0, auctions: 0 };
    await this.manager.query(
      `INSERT INTO interim.revisions
         (id, class, trading_day, import_ids, shared_carry, carried_in, carried_out, engine_version, seed, input_key, content_digest, views)
       VALUES ($1, $2, $3, $4, $5, $6, '', $7, $8, $9, '', $10)`,
      [kept.id, root, day, importIds, sharedCarry, carriedIn, engineVersion, seed, `interim ${root}`, views],
    );
    this.classes.set(root, kept);
    return kept;
  }

  /** Under a new id each time, which is how readers know that the month has moved. */
  private async publish(failed: readonly FailedDay[]): Promise<void> {
    const { manager, day } = this;
    const id = await nextId(manager, 'publications');
    await manager.query('DELETE FROM interim.publications; DELETE FROM interim.published_revisions');
    await manager.query(
      `WITH publication AS (INSERT INTO interim.publications VALUES ($1, $2, '{}', '{}', $3, $4, $5))
       INSERT INTO interim.published_revisions (class, trading_day, publication_id, revision_id)
       SELECT class, trading_day, $1, id FROM interim.revisions`,
      [id, [day.importId], [monthOf(day.day)], new Date(), JSON.stringify(failed)],
    );
  }

  private copy(table: string, columns: readonly string[], rows: readonly string[]): Promise<void> {
    return copyIn(this.manager, { table: `interim.${table}`, columns }, [`${rows.join('\n')}\n`], rows.length);
  }
}
