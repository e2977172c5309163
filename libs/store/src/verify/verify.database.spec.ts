import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { ClassDayRunner, compareReplay } from '#replay';
import { Holidays } from '#report';
import {
  actor,
  closeStores,
  newStore,
  quiet,
  replay,
  sql,
  storeFiles,
  storeTemplate,
  tamper,
  withdraw,
} from '#test/database';
import { flowFile } from '#test/files';
import { at, market, order } from '#test/flows';
import { addEmptyLiveDay, fillRecord } from '#test/full-record';
import { sealedFields } from '../ledger/sealed-fields.js';
import { RECORD_TABLES, SEALED } from '../ledger/sealed-tables.js';
import { conclusionOf } from './conclusion.js';
import { checkPart } from './part.js';

let copy;
beforeAll(async () => {
  copy = await storeTemplate((store) => fillRecord(store).then(() => addEmptyLiveDay(store)));
});
afterAll(closeStores);

const damageIn = async (store, head = null) => (await store.verify(head, quiet)).damage;

/** For each table: the rows to tamper with, a change, what makes a copy of one a new row, and the place to be named. */
const TARGETS: Record<string, [rows: string, change: string, added: string, place: RegExp]> = {
  messages: [
    'import_id = 1 AND position = 10',
    'ts_micros = ts_micros + 1',
    'position = 9999',
    /^import 1 \(flow\.jsonl\), row (10|9999)\b/,
  ],
  events: [
    'revision_id = 2 AND position = 2',
    'qty = 99',
    'position = 999',
    /^revision 2 \(class XYZ on 2006-03-01\), row (2|999)$/,
  ],
  packed_messages: [
    'import_id = 1 AND first_position = 7',
    'first_micros = first_micros + 1',
    'first_position = 9999',
    /^import 1 \(flow\.jsonl\), row (7|9999)$/,
  ],
  packed_events: [
    'revision_id = 2',
    "lines = replace(lines, 'accepted', 'cancelled')",
    'first_position = 2049',
    /^revision 2 \(class XYZ on 2006-03-01\), row (1|2049)$/,
  ],
  ledger: ['position = 3', "at = at + interval '1 second'", 'position = 99, key = 99', /^entry (3|\d\d)$/],
  carries: ["state::text LIKE '%MMA%'", "state = '{}'", "digest = 'made up'", /^(revision 1 |carry made up)/],
  imports: ['id = 2', "file_name = 'other'", 'id = 9', /^import [29]/],
  message_blocks: ["import_id = 1 AND class = 'XYZ'", "class = 'ABC'", 'first_position = 99', /^import 1 /],
  quarantined_lines: ['true', 'text = \'""\'', 'line = 1', /^import 1 /],
  withdrawals: ['true', "reason = 'another'", 'import_id = 1', /^withdrawal [12]$/],
  reruns: ['true', "month = '2006-04'", 'id = 9', /^rerun [19]$/],
  revisions: ['id = 2', "seed = 'other'", "id = 99, input_key = ''", /^revision (2|99)/],
  event_blocks: ['revision_id = 2', "hash = ''", 'first_position = 999', /^revision 2 /],
  auctions: ['revision_id = 2 AND position = 1', "reason = 'timer'", 'position = 99', /^revision 2 /],
  differences: ['revision_id = 2 AND position = 1', "difference = '{}'", 'position = 999', /^revision 2 /],
  auction_findings: ['revision_id = 3', "finding = '{}'", 'position = 99', /^revision 3 /],
  contra_agreements: ['true', 'standing = false', 'id = 9', /^agreement [19]$/],
  finding_marks: ['true', 'explained = false', 'id = 9', /^finding mark [19]$/],
  day_totals: ['revision_id = 2', "totals = '{}'", 'revision_id = 99', /^revision (2|99)/],
  conduct_counts: ['revision_id = 3 AND position = 1', "counts = '{0}'", 'position = 99', /^revision 3 /],
  sightings: ['revision_id = 3 AND position = 1', "firm = 'OTHER'", 'position = 99', /^revision 3 /],
  packed_conduct: ["revision_id = 2 AND part = 'sightings'", "lines = ''", "part = 'other'", /^revision 2 /],
  publications: ['id = 1', "months = '{}'", 'id = 9', /^publication [19]$/],
  published_revisions: [
    "publication_id = 1 AND class = 'XYZ'",
    'revision_id = NULL',
    "class = 'ABC'",
    /^publication 1$/,
  ],
  refused_files: ['true', "file_name = 'other'", "id = 9, stamp = ''", /^refused file [19]$/],
  acknowledgements: ['true', "gaps = '[]'", 'id = 9', /^acknowledgement [19]$/],
  holidays: ['id = 1', "day = '2006-03-03'", 'id = 9', /^holiday [19]$/],
  filing_settings: ['true', "changes = '{}'", 'id = 9', /^filing settings [19]$/],
  filing_history: ['true', "details = '{}'", 'id = 9', /^filing step [19]\b/],
  signed_files: ["path = 'manifest.json'", "content = ''", "path = 'more'", /^signing 1 /],
  signed_reports: ['true', "workbook = workbook || '\\x00'::bytea", 'id = 9, number = 2', /^signing [19]/],
  threshold_changes: ['true', "reason = 'another'", 'id = 9', /^thresholds [19]$/],
  detector_history: ['id = 1', "definition = '{}'", 'id = 9, version = 9', /^detector [19]/],
  detections: ['id = 1', "notices = '[]'", 'id = 99', /^detection (1|99)$/],
  flag_history: ["action = 'commented'", "note = 'another'", 'id = 99, version = 99', /^review \d+/],
  case_history: ['id = 1', "due = '2006-01-01'", 'id = 9, version = 9', /^case entry [19]/],
  case_files: ['true', "content = ''", "path = 'other'", /^case entry 2 \(case C-1, version 2\)$/],
  suppressions: ['true', 'until = until + 1', 'id = 9', /^suppression [19]$/],
  lifted_suppressions: ['true', "reason = 'another'", 'suppression_id = 9', /^lifted suppression [19]$/],
  legal_holds: ['true', "to_month = '2006-01'", 'id = 9', /^hold [19]$/],
  lifted_holds: ['true', "reason = 'another'", 'hold_id = 9', /^lifted hold [19]$/],
  archive_history: ['id = 1', "file_sha256 = 'other'", 'id = 9', /^archive [19]/],
  audit_log: ['true', "outcome = 'refused'", 'id = 9', /^audit [19]$/],
  drafts: ['true', "report = '[]'", "id = 9, month = ''", /^draft [19]$/],
  live_days: ['true', "starts = '{}'", "import_id = 9, trading_day = '2006-04-04'", /^live day [39]/],
  live_commits: ['position = 1', 'clock_micros = 0', 'position = 3', /^live day 3 \(2006-04-03\), commit [13]$/],
  live_day_ends: ['true', 'commits = 1', 'import_id = 9', /^live close [39]$/],
  flag_evidence: ['id = 1', "instances = '[]'", 'id = 99', /^review (1|99)/],
};

describe('verify', () => {
  it('finds a record whole, with rows in every protected table', async () => {
    const store = await copy();
    expect(await damageIn(store)).toEqual([]);
    expect(Object.keys(TARGETS).sort()).toEqual(RECORD_TABLES.toSorted());
  });

  describe('with rows tampered with', () => {
    const forEachTable = (statement) => RECORD_TABLES.map(statement).join(';');
    // It is much quicker than a new copy of the database.
    const putBack = () =>
      tamper(
        store,
        forEachTable((table) => `DELETE FROM ${table}; INSERT INTO ${table} TABLE kept.${table}`),
      );
    let store;

    beforeAll(async () => {
      store = await copy();
      await sql(
        store.url,
        `CREATE SCHEMA kept; ${forEachTable((table) => `CREATE TABLE kept.${table} AS TABLE ${table}`)}`,
      );
    });

    describe.each(Object.entries(TARGETS))('in %s', (table, [rows, change, added, place]) => {
      it.each([
        ['changed', `UPDATE ${table} SET ${change} WHERE ${rows}`],
        ['removed', `DELETE FROM ${table} WHERE ${rows}`],
        [
          'added',
          `CREATE TEMP TABLE t AS SELECT * FROM ${table} WHERE ${rows}; UPDATE t SET ${added}; INSERT INTO ${table} SELECT * FROM t`,
        ],
      ])('names a row that was %s', async (_, statement) => {
        await putBack();
        await tamper(store, statement);
        const named = { table: table.replace(/packed_(?!conduct)/, ''), place: expect.stringMatching(place) };
        expect((await damageIn(store))[0]).toMatchObject(named);
      });
    });

    it('finds the record whole again once they are put back', async () => {
      await tamper(
        store,
        forEachTable((table) => `DELETE FROM ${table}`),
      );
      await putBack();
      expect(await store.verify(null, quiet)).toEqual(await (await copy()).verify(null, quiet));
    });
  });

  it('checks a head kept elsewhere, which alone shows that the end was cut off', async () => {
    const store = await copy();
    const { head } = await store.verify(null, quiet);
    await new Holidays(store).set(['2006-04-14'], 'Good Friday', actor);
    expect(await damageIn(store, head)).toEqual([]);
    await tamper(
      store,
      `DELETE FROM holidays WHERE id = 3; DELETE FROM filing_history; DELETE FROM signed_files; DELETE FROM signed_reports;
       DELETE FROM live_commits; DELETE FROM live_day_ends; DELETE FROM live_days;
       DELETE FROM ledger WHERE position >= (SELECT position FROM ledger WHERE kind = 'signing')`,
    );
    expect(await damageIn(store)).toEqual([]);
    expect(await damageIn(store, head)).toMatchObject([
      { table: 'ledger', what: expect.stringContaining('was removed') },
    ]);
    await new Holidays(store).set(['2006-04-14', '2006-05-29', '2006-07-04', '2006-09-04'], 'Closed', actor);
    expect(await damageIn(store, head)).toMatchObject([{ what: expect.stringContaining('rewritten') }]);
  });

  it('tells a mistyped head, and one that it does not hold, from damage', async () => {
    const store = await copy();
    const { head } = await store.verify(null, quiet);
    const [position, hash] = head.split(':');
    const slip = head.slice(0, -1) + (head.endsWith('0') ? '1' : '0');
    const found = async (given) => conclusionOf(await damageIn(store, given))?.kind;
    for (const given of [slip, `${position}0:${hash}`]) expect(await found(given)).toBe('head_mistyped');
    for (const at of [position, 999, 0]) expect(await found(`${at}:${'ab'.repeat(32)}`)).toBe('head_not_held');
    await tamper(store, "UPDATE imports SET file_name = 'other'");
    expect(await found(slip)).toBe('damaged');
  });

  it.each([
    ['auctions', 'revision_id = 2 AND position = 1', 'position = 99'],
    ['revisions', 'id = 2', 'id = 99'],
    ['published_revisions', "publication_id = 1 AND class = 'XYZ'", 'publication_id = 99'],
  ])("finds a row slipped into the open day's %s", async (table, rows, added) => {
    const store = await copy();
    await sql(
      store.url,
      `INSERT INTO interim.${table} SELECT * FROM ${table} WHERE ${rows}; UPDATE interim.${table} SET ${added}`,
    );
    expect(await damageIn(store)).toMatchObject([{ table }]);
  });

  it.each([
    [
      'swapped',
      'RENAME customers TO x; ALTER TABLE auctions RENAME initiator TO customers; ALTER TABLE auctions RENAME x TO initiator',
      /changed/,
    ],
    ['renamed', 'RENAME customers TO x', /dropped or renamed/],
  ])('notices columns that were %s', async (_, change, what) => {
    const store = await copy();
    await sql(store.url, `ALTER TABLE auctions ${change}`);
    expect((await damageIn(store))[0]).toMatchObject({ table: 'auctions', what: expect.stringMatching(what) });
  });

  it('seals every column of every sealed table', async () => {
    const { url } = await copy();
    const query = 'SELECT attname FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 ORDER BY attnum';
    for (const table of Object.values(SEALED).flatMap((tables) => Object.keys(tables)))
      expect((await sql(url, query, [table])).map(({ attname }) => attname)).toEqual(sealedFields(table));
  });

  it('notices a guard that was switched off', async () => {
    const store = await copy();
    await sql(store.url, 'ALTER TABLE events_2006_03 DISABLE TRIGGER append_only');
    expect(await damageIn(store)).toMatchObject([{ table: 'events_2006_03', what: 'was dropped or disabled' }]);
  });
});

describe('in parts', () => {
  /** Cuts at every block, and has each few parts finish last first. */
  function inParts(store, beforePart = async () => undefined) {
    let waiting: (() => void)[] = [];
    let begun = 0;
    const check = async (part, parts) => {
      await beforePart();
      const checked = await checkPart(store.dataSource, part, quiet);
      await new Promise<void>((resolve) => {
        waiting.unshift(resolve);
        if (++begun === parts || waiting.length === 4) waiting = waiting.flatMap((go) => (go(), []));
      });
      return checked;
    };
    return store.verify(null, quiet, { partWeight: 50, spread: { atOnce: 4, check } });
  }

  /** One import of five blocks, each a day of ten orders. */
  async function fiveDays() {
    const store = await newStore();
    const orders = [1, 2, 3, 6, 7].flatMap((day) =>
      Array.from({ length: 10 }, (_, n) => order(5, `o${n}`, 'buy', 1, '1.00', { ts: at(5 + n, day) })),
    );
    await replay(store, flowFile(orders));
    return store;
  }

  it('finds the same places in the same order, wherever the cuts fall and whichever part ends first', async () => {
    const store = await fiveDays();
    const copyOf = (position, change) =>
      `CREATE TEMP TABLE t AS SELECT * FROM messages WHERE position = ${position}; UPDATE t SET ${change}; INSERT INTO messages TABLE t`;
    // Each lies before the last, and so comes to be the one that is named.
    for (const [statement, place, what] of [
      [copyOf(50, 'position = 51'), 'row 51 (line 50)', 'was added'],
      ['DELETE FROM messages WHERE position = 41', 'row 41', 'was removed'],
      ['DELETE FROM messages WHERE position = 40', 'row 40', 'was removed'],
      ['UPDATE messages SET qty = 2 WHERE position = 31', 'row 31 (line 31)', 'was changed'],
      [copyOf(20, "trading_day = '2006-03-09'"), 'row 20 (line 20)', expect.stringMatching(/added|changed/)],
      [copyOf(1, 'position = 0'), 'row 0 (line 1)', 'was added'],
    ]) {
      await tamper(store, statement);
      const { damage } = await inParts(store);
      expect(damage).toEqual([{ table: 'messages', place: `import 1 (flow.jsonl), ${place}`, what }]);
    }
    await tamper(
      store,
      "DELETE FROM packed_events; UPDATE carries SET state = '[]'; DELETE FROM ledger WHERE position = 3",
    );
    expect((await inParts(store)).damage).toEqual(await damageIn(store));
  });

  it('reads one snapshot in all of them', async () => {
    const store = await fiveDays();
    const before = await store.verify(null, quiet);
    let change;
    const meanwhile = () =>
      (change ??= tamper(store, 'DELETE FROM packed_events; DELETE FROM ledger WHERE position = 1'));
    expect(await inParts(store, meanwhile)).toEqual(before);
    expect(await damageIn(store)).not.toEqual([]);
  });

  it('fails if a part does', async () => {
    const check = () => Promise.reject(new Error('The process died'));
    await expect((await copy()).verify(null, quiet, { spread: { atOnce: 2, check } })).rejects.toThrow('died');
  });
});

describe('since a head', () => {
  let later, since, before;
  const verifySince = (store, head = since) => store.verify(null, quiet, { since: head });
  const headAt = async (store, where) =>
    (await sql(store.url, `SELECT position || ':' || hash AS head FROM ledger WHERE ${where} ORDER BY position`))[0]
      .head;

  beforeAll(async () => {
    later = await storeTemplate(async (store) => {
      for (const day of [1, 2]) await replay(store, flowFile([order(5, 'old', 'buy', 1, '1.00', { ts: at(5, day) })]));
      await withdraw(store, 2);
      before = await store.verify(null, quiet);
      since = before.head;
      await replay(store, flowFile([5, 6].map((n) => order(5, `new${n}`, 'buy', 1, '1.00', { ts: at(n, 3) }))));
      // Its key is below one that was sealed before the head.
      await withdraw(store, 1);
    });
  });

  it('hashes only what followed, and says what it left', async () => {
    const store = await later();
    const whole = await store.verify(null, quiet);
    await tamper(store, "UPDATE messages SET qty = 9 WHERE import_id = 1; UPDATE imports SET format = '' WHERE id = 2");
    expect(await verifySince(store)).toEqual({
      ...whole,
      messages: 2,
      events: whole.events - before.events,
      since: {
        head: since,
        position: before.entries,
        isHeld: true,
        notChecked: expect.stringContaining(`up to entry ${before.entries} was not checked`),
      },
    });
    expect(await verifySince(store, whole.head)).toMatchObject({ messages: 0, events: 0, damage: [] });
    expect(await damageIn(store)).toHaveLength(2);
  });

  it('finds all damage in what followed, as a full verification does', async () => {
    const store = await later();
    const last = '(SELECT max(id) FROM revisions)';
    await tamper(
      store,
      `UPDATE ledger SET at = now() WHERE position = ${before.entries + 1};
       UPDATE withdrawals SET reason = 'another' WHERE import_id = 1;
       DELETE FROM day_totals WHERE revision_id = ${last};
       INSERT INTO holidays (id, day, actor, at) VALUES (1, '2006-03-08', '{}', now());
       UPDATE messages SET qty = 9 WHERE import_id = 3 AND position = 2;
       UPDATE packed_events SET revision_id = 999 WHERE revision_id = ${last}`,
    );
    const { damage } = await verifySince(store);
    expect(damage.map(({ table }) => table).join(' ')).toBe(
      'ledger withdrawals day_totals holidays messages events events',
    );
    expect(damage).toEqual(await damageIn(store));
  });

  it('checks nothing from a head that the ledger does not hold', async () => {
    const store = await later();
    for (const [head, kind] of [
      [`${before.entries}:${'ab'.repeat(32)}`, 'head_not_held'],
      [`1${since}`, 'head_mistyped'],
    ]) {
      const found = await verifySince(store, head);
      expect(found).toMatchObject({ messages: 0, since: { isHeld: false } });
      expect(conclusionOf(found.damage, found.since)).toMatchObject({
        kind,
        finding: expect.stringContaining('no row was checked'),
      });
    }
    await expect(verifySince(store, 'yesterday')).rejects.toThrow('a number, a colon and 64 hex digits');
    await tamper(store, `UPDATE ledger SET seals = '{}' WHERE position = ${before.entries}`);
    expect((await verifySince(store)).damage).toMatchObject([{ table: 'ledger', place: `entry ${before.entries}` }]);
  });

  it('hashes a month that has come back from its archive, and a live day that is not sealed', async () => {
    const store = await copy();
    const { head } = await store.verify(null, quiet);
    await tamper(store, 'UPDATE messages SET seq = 7 WHERE import_id = 1; UPDATE live_commits SET clock_micros = 0');
    const tablesSince = async (from) => (await verifySince(store, from)).damage.map(({ table }) => table);
    expect(await tablesSince(await headAt(store, "kind = 'archive'"))).toEqual(['messages', 'live_commits']);
    expect(await tablesSince(head)).toEqual(['live_commits']);
  });

  it('runs again only what was published since', async () => {
    const store = await later();
    const { entries } = await store.verify(null, quiet);
    const days = async (...between) => {
      const ids = (await store.revisions.published(null, between)).map(({ id }) => id);
      const query =
        "SELECT DISTINCT trading_day::text AS day FROM revisions WHERE id = ANY($1) AND class = 'XYZ' ORDER BY 1";
      return (await sql(store.url, query, [ids])).map(({ day }) => day);
    };
    expect(await days(before.entries, entries)).toEqual(['2006-03-03']);
    expect(await days(0, before.entries)).toEqual(['2006-03-01', '2006-03-02']);
  });
});

describe('running the messages again', () => {
  const compared = (store) => compareReplay(store, null, (ids) => new ClassDayRunner(store).compare(ids), quiet);

  it('gives what is stored, for old revisions too', async () => {
    expect(await compared(await copy())).toEqual({ revisions: 7, divergences: [] });
  });

  it('names the first event that another engine stored differently', async () => {
    const store = await newStore();
    await storeFiles(store, flowFile([order(5, 'o', 'buy', 7, '1.00'), ...market().slice(3)]));
    await store.publisher.exclusively(async (draft) => {
      const input = {
        class: 'XYZ',
        day: '2006-03-01',
        importIds: [1],
        sharedCarry: null,
        carriedIn: null,
        seed: '',
        rerunId: null,
        engineVersion: '0',
      };
      const nothing = {
        messagesDigest: '',
        carry: {},
        auctions: [],
        differences: [],
        findings: [],
        rulebooks: [],
        totals: { messages: 4 },
        conduct: { counts: [], sightings: [] },
      };
      const days = [{ ...input, messages: 4, carries: [] }];
      const revision = await store.revisions.together(days, (batch) => batch.obtain(input, async () => nothing));
      await draft.publish([revision], []);
    });
    expect(await damageIn(store)).toEqual([]);
    expect((await compared(store)).divergences).toMatchObject([
      { class: 'XYZ', at: 'event 1', storedUnder: '0', runUnder: '2' },
    ]);
  });
});
