import type { EntityManager } from 'typeorm';
import { entryOf } from '#base';
import { writeBlocks, type NewBlock } from '../blocks/block-writer.js';
import { packEvents } from '../blocks/event-block.js';
import type { Revision } from '../entities/index.js';
import { hashOfText } from '../hash.js';
import { BLOCK_COLUMNS, blockCells } from '../ledger/block-chain.js';
import { seal } from '../ledger/ledger.js';
import { copyIn, WriteBehind } from '../postgres/copy.js';
import { hasEscape } from '../rows/copy-bytes.js';
import { toCell } from '../rows/copy-text.js';
import {
  contentDigestOf,
  EventBlocks,
  inputKeyOf,
  summaryRows,
  type EventSink,
  type RevisionInput,
  type RevisionOutcome,
} from './revision-rows.js';

const EVENTS_IN_WRITE = 8000;

const REVISIONS = `
  INSERT INTO revisions (id, class, trading_day, import_ids, shared_carry, carried_in, carried_out, engine_version, seed,
    rerun_id, input_key, content_digest, source, views, tape_id, rulebooks, set_aside)
  SELECT * FROM json_to_recordset($1) AS r (id integer, class text, day date, "importIds" integer[], "sharedCarry" text,
    "carriedIn" text, "carriedOut" text, "engineVersion" text, seed text, "rerunId" integer, "inputKey" text,
    "contentDigest" text, source text, views json, "tapeId" integer, rulebooks text[], "setAside" boolean)`;

/** In order of digest, so that two transactions with the same carries cannot wait for each other. */
const CARRIES = 'INSERT INTO carries SELECT * FROM unnest($1::text[], $2::json[]) ORDER BY 1 ON CONFLICT DO NOTHING';

/** Writes some revisions in one transaction: their events as they come, and then all else by one statement a table. */
export class RevisionWriter {
  /** By digest, the JSON of what each hands on. */
  readonly carries = new Map<string, string>();
  private readonly revisions: Revision[] = [];
  private readonly tables = new Map<string, { readonly columns: readonly string[]; readonly rows: string[] }>();
  private readonly writes = new WriteBehind();
  private unwritten: NewBlock[] = [];
  private unwrittenEvents = 0;

  constructor(private readonly manager: EntityManager) {}

  async add(id: number, input: RevisionInput, run: (sink: EventSink) => Promise<RevisionOutcome>): Promise<Revision> {
    const blocks = new EventBlocks(id, input.day);
    const takeBlocks = async (which: 'full' | 'all'): Promise<void> => {
      for (const block of blocks.take(which)) {
        this.rowsOf('event_blocks', BLOCK_COLUMNS).push(`${id}\t${blockCells(block)}\n`);
        this.unwritten.push({
          owner: id,
          day: input.day,
          firstPosition: block.firstPosition,
          packed: packEvents(block.bytes),
        });
        if ((this.unwrittenEvents += block.rowCount) >= EVENTS_IN_WRITE) await this.writeEvents();
      }
    };
    const outcome = await run({ event: blocks.add.bind(blocks), flushFullBlocks: () => takeBlocks('full') });
    await takeBlocks('all');

    const { carry, totals, source, rulebooks, views } = outcome;
    for (const { view, table, columns, rows } of summaryRows(outcome)) {
      const lines = view === 'sightings' && rows.length > 0 ? rows.join('\n') : null;
      if (lines !== null && !hasEscape(Buffer.from(lines)))
        this.rowsOf('packed_conduct', ['part', 'lines']).push(`${id}\t${table}\t${toCell(lines)}\n`);
      else {
        const all = this.rowsOf(table, ['position', ...columns]);
        rows.forEach((row, index) => all.push(`${id}\t${index + 1}\t${row}\n`));
      }
    }
    this.rowsOf('day_totals', ['totals']).push(`${id}\t${toCell(JSON.stringify(totals))}\n`);
    const state = JSON.stringify(carry);
    const carriedOut = hashOfText(state);
    this.carries.set(carriedOut, state);
    const revision: Revision = {
      ...input,
      id,
      carriedOut,
      inputKey: inputKeyOf(input),
      contentDigest: contentDigestOf(input, outcome),
      source,
      rulebooks,
      views,
      tapeId: input.tapeId ?? null,
      setAside: input.setAside ? true : null,
    };
    this.revisions.push(revision);
    return revision;
  }

  /** A write still under way must not run on after a rollback, outside any transaction. */
  settled(): Promise<void> {
    return this.writes.settled();
  }

  async finish(): Promise<void> {
    const { manager, carries, revisions } = this;
    if (revisions.length === 0) return;
    await this.writeEvents();
    await this.settled();
    await manager.query(CARRIES, [[...carries.keys()], [...carries.values()]]);
    await manager.query(REVISIONS, [JSON.stringify(revisions)]);
    for (const [table, { columns, rows }] of this.tables)
      await copyIn(manager, { table, columns: ['revision_id', ...columns] }, [rows.join('')], rows.length);
    // What waits for the commit would otherwise be done with the ledger locked.
    await manager.query('SET CONSTRAINTS ALL IMMEDIATE');
    await seal(manager, 'revision', ...revisions.map(({ id }) => id));
  }

  private rowsOf(table: string, columns: readonly string[]): string[] {
    return entryOf(this.tables, table, () => ({ columns, rows: [] })).rows;
  }

  private writeEvents(): Promise<void> {
    const blocks = this.unwritten;
    [this.unwritten, this.unwrittenEvents] = [[], 0];
    return this.writes.start(() => writeBlocks(this.manager, 'events', blocks));
  }
}
