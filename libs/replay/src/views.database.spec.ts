import { afterEach, expect, it, jest } from '@jest/globals';
import { VerifyService } from '#jobs';
import { readPilotReport } from '#report';
import { checkPart } from '#store';
import { DayObserver } from '#surveillance';
import { DaySummary } from '#tape';
import { gaming, monthFile, scenes } from '#test/conduct';
import { actor, catchUp, closeStores, newStore, quiet, replay, sql } from '#test/database';
import { fixture, scratchFile } from '#test/files';
import { fixLog, OPTION } from '#test/fix-lines';
import { ClassDayRunner, requestRerun } from './index.js';

afterEach(async () => {
  jest.restoreAllMocks();
  await closeStores();
});

const VIEW_TABLES = [
  'auctions',
  'day_totals',
  'all_conduct_counts',
  'all_sightings',
  'differences',
  'auction_findings',
];

function viewsOf(store) {
  const rows = (table) =>
    `SELECT class, trading_day::text, to_jsonb(v) - 'revision_id' AS row FROM current_revisions JOIN ${table} v USING (revision_id) ORDER BY 1, 2, 3`;
  return Promise.all(VIEW_TABLES.map((table) => sql(store.url, rows(table))));
}

async function rebuild(store) {
  await requestRerun(store, '2006-03', 'new views', actor, quiet, true);
  await catchUp(store);
}

/** As the command verifies, with its jobs run in this thread. */
function verified(store) {
  const engine = { compare: (ids) => new ClassDayRunner(store).compare(ids) };
  const tasks = { run: (_, part) => checkPart(store.dataSource, part, quiet) };
  return new VerifyService(store, engine as any, tasks as any).verify({ replay: true }, quiet);
}

/** A replacement is a cancel and an order on one line, and here the order trades. */
const replacement = () =>
  scratchFile(
    'log.fix',
    fixLog(
      `BRK> D 11=s|${OPTION}|54=2|38=5|40=2|44=1.20|204=1`,
      `BRK> D 11=b|${OPTION}|54=1|38=5|40=2|44=1.10|204=0`,
      `BRK> G 11=c|41=b|${OPTION}|54=1|38=5|40=2|44=1.20|204=0`,
    ),
  );

it.each([
  ['simulated', () => fixture('flows/all.jsonl.gz')],
  ['recorded', () => fixture('record/exchange.jsonl.gz')],
  ['recorded in bare tables', () => fixture('record/tables')],
  ['read from FIX', replacement],
])(
  'the views of a tape that was %s come out the same from its stored events, which are not stored again',
  async (_, path) => {
    const store = await newStore();
    await replay(store, path());
    const state = async () => ({
      views: await viewsOf(store),
      events: await sql(store.url, 'SELECT count(*) FROM all_events'),
      trades: await sql(store.url, 'SELECT count(*) FROM analysis.trades'),
      fingerprint: (await readPilotReport(store, '2006-03')).basis.fingerprint,
    });
    const before = await state();
    expect(before.views[3]!.length).toBeGreaterThan(0);
    await rebuild(store);
    expect(await state()).toEqual(before);
    expect(
      await sql(store.url, 'SELECT FROM current_revisions JOIN revisions ON id = revision_id WHERE tape_id IS NULL'),
    ).toEqual([]);
  },
);

it("a new counter in a detector's watch is no damage, and a rebuild takes it up", async () => {
  const store = await newStore();
  await replay(store, monthFile(scenes(3, gaming('BAD'))));
  const { soFar } = DayObserver.prototype;
  jest.spyOn(DayObserver.prototype, 'soFar').mockImplementation(function (this: DayObserver, ts) {
    const conduct = soFar.call(this, ts);
    return { ...conduct, counts: [...conduct.counts, { group: 'BAD', measure: 'new', counts: [1, 0, 0, 0, 0] }] };
  });
  expect(await verified(store)).toMatchObject({
    damage: [],
    otherEngine: [],
    outdatedViews: [{ part: 'sightings' }, { part: 'sightings' }],
  });
  await rebuild(store);
  expect(
    await sql(
      store.url,
      "SELECT FROM all_conduct_counts JOIN current_revisions USING (revision_id) WHERE measure = 'new'",
    ),
  ).toHaveLength(2);
  expect(await verified(store)).toMatchObject({ damage: [], replayed: 4, outdatedViews: [] });
});

it('summaries that come out otherwise under the same version are damage', async () => {
  const store = await newStore();
  await replay(store, monthFile(scenes(3, gaming('BAD'))));
  jest.spyOn(DaySummary.prototype, 'auctions', 'get').mockReturnValue([]);
  expect((await verified(store)).damage).toMatchObject([{ place: expect.stringContaining('row 1 of its auctions') }]);
});
