import { afterEach, describe, expect, it } from '@jest/globals';
import { groupBy } from '#base';
import { readPilotReport, signReport } from '#report';
import { listFlags, readFlag } from '#surveillance';
import { SyntheticMonth } from '#synthetic';
import {
  actor,
  catchUp,
  closeStores,
  newStore,
  quiet,
  replay,
  runPending,
  sql,
  storeFiles,
  storeWith,
  withdraw,
} from '#test/database';
import { flowFile, scratchFile } from '#test/files';
import { at, market, order, settings, time } from '#test/flows';
import { listImports, requestRerun, withdrawImports } from './index.js';
import fc from '#test/seeded';

afterEach(closeStores);

const report = (store, month = '2006-03') => readPilotReport(store, month);
const buying = (qty) => flowFile([...market(), order(5, 'o', 'buy', qty)]);
const contracts = async (store) => (await report(store)).basis.contracts;
const states = async (store) => (await listImports(store)).map(({ state }) => state);

/** All that must not depend on which files the messages came in. */
async function outcome(store) {
  const { basis, ...figures } = await report(store);
  const standing = (await listFlags(store, {})).filter(({ supported }) => supported);
  const flags = await Promise.all(
    standing.map(async ({ id }) => {
      const { evidence } = await readFlag(store, id);
      return {
        id,
        ...evidence,
        instances: evidence.instances.map((one) => ({ ...one, messages: one.messages.length })),
      };
    }),
  );
  return { figures, fingerprint: basis.fingerprint, warnings: basis.warnings, flags };
}

it("random overlapping parts, in random order, with repeats and a withdrawal, give the whole flow's figures, flags and fingerprint", async () => {
  const plant = { early_termination: 20, self_termination: 20, order_splitting: 12, exposure_violation: 3 };
  const lines = [...new SyntheticMonth({ month: '2006-03', seed: 4, messages: 8000, plant }, time).lines()];
  const instants = [...groupBy<string, string>(lines, (line) => JSON.parse(line).ts).values()];
  const fileOf = (some) => scratchFile('part.jsonl', some.join('\n'));
  const whole = await newStore();
  await replay(whole, fileOf(lines));
  const wanted = await outcome(whole);
  expect(wanted.flags.length).toBeGreaterThanOrEqual(3);

  const place = fc.noBias(fc.integer({ min: 1, max: instants.length - 1 }));
  const plan = fc.record({
    cuts: fc.uniqueArray(place, { minLength: 3, maxLength: 3 }),
    overlap: fc.noBias(fc.integer({ min: 1, max: 600 })),
    // Parts 0 to 3, part 1 again, part 2 again with a blank line, and a file of wrong orders.
    order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6], { minLength: 7 }),
  });
  const property = fc.asyncProperty(plan, async ({ cuts, overlap, order: turns }) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), instants.length];
    const parts = [0, 1, 2, 3].map((n) => instants.slice(Math.max(edges[n]! - overlap, 0), edges[n + 1]).flat());
    const wrong = lines
      .filter((line) => line.includes('"type":"order"'))
      .slice(100, 130)
      .map((line) => line.replace('"id":"', '"id":"wrong'));
    const files = [...parts, parts[1], ['', ...parts[2]!], wrong].map(fileOf);
    const store = await newStore();
    let mistake;
    for (const turn of turns) {
      const [{ stored }] = (await storeFiles(store, files[turn])).files as any;
      if (turn === 6) mistake = stored.id;
      await catchUp(store);
    }
    expect((await report(store)).basis.fingerprint).not.toBe(wanted.fingerprint);
    await withdraw(store, mistake);
    expect(await outcome(store)).toEqual(wanted);
    expect((await store.verify(null, quiet)).damage).toEqual([]);
  });
  await fc.assert(property, {
    numRuns: Number(process.env.FUZZ_RUNS ?? 2),
    endOnFailure: true,
  });
}, 900_000);

describe('a change to the imports', () => {
  it("counts a file's own twins, and another file's copies of them once", async () => {
    const store = await newStore();
    const print = {
      ts: at(9),
      type: 'recorded_trade',
      series: order(0, '', '', 0).series,
      price: '1.15',
      qty: 1,
      buy: 'o',
    };
    await replay(store, flowFile([print, print]), flowFile([print, print, print]), flowFile([print]));
    expect((await report(store)).basis.recordedTrades).toBe(3);
    expect((await listImports(store)).map(({ repeats }) => repeats)).toEqual([0, 2, 1]);
  });

  it('a withdrawn file leaves the figures, stays stored, and can come again', async () => {
    const [store, file] = [await newStore(), buying(7)];
    await replay(store, file);
    const { fingerprint } = (await report(store)).basis;
    await withdraw(store, 1);
    await expect(report(store)).rejects.toThrow('There is no data for 2006-03');
    await replay(store, file);
    expect((await report(store)).basis.fingerprint).toBe(fingerprint);
    expect(await listImports(store)).toMatchObject([
      { state: 'withdrawn', messages: 7, withdrawal: { reason: 'sent by mistake', by: actor } },
      { state: 'standing' },
    ]);
  });

  it('a correction is one step: a report sees the old file or the new, and a bad one changes nothing', async () => {
    const store = await newStore();
    await replay(store, buying(7));
    const replacing = { importIds: [1], reason: 'resent' };
    await expect(storeWith(store, { paths: [buying(0)], replacing })).rejects.toThrow('qty');
    expect(await states(store)).toEqual(['standing']);
    await storeWith(store, { paths: [buying(9)], replacing });
    expect([await states(store), await contracts(store)]).toEqual([['being withdrawn', 'being replayed'], 7]);
    await catchUp(store);
    expect([await states(store), await contracts(store)]).toEqual([['withdrawn', 'standing'], 9]);
  });

  it('several at once give what they give one by one', async () => {
    const files = [flowFile(market()), ...[1, 2, 3, 3].map((n) => flowFile([order(n + 5, `o${n}`, 'buy', n)]))];
    const store = await newStore();
    await Promise.all(files.map(async (file) => replay(await newStore(store.url), file)));
    expect([await contracts(store), (await listImports(store)).length]).toEqual([6, 4]);
  });

  it('a withdrawal that would leave settings past a limit is refused', async () => {
    const store = await newStore();
    await replay(store, flowFile([settings({ aimMinMs: 100 }, 1)]), flowFile([settings({ aimMaxMs: 200 }, 2)]));
    await expect(withdrawImports(store, { importIds: [1], reason: 'x', actor }, quiet)).rejects.toThrow(
      'aimMinMs 3000 is above',
    );
    await expect(withdraw(store, 9)).rejects.toThrow('There is no import 9');
  });

  it('a re-run makes new revisions with the same fingerprint', async () => {
    const store = await newStore();
    await replay(store, buying(7));
    const before = (await report(store)).basis;
    await requestRerun(store, '2006-03', 'to be sure', actor, quiet);
    await catchUp(store);
    const after = (await report(store)).basis;
    expect(after.revisions.filter((id) => before.revisions.includes(id))).toEqual([]);
    expect(after.fingerprint).toBe(before.fingerprint);
  });

  it('a job that keeps failing is named with its class, day and cause, and blocks signing until it succeeds', async () => {
    const store = await newStore();
    await replay(store, buying(7));
    await storeFiles(store, flowFile([order(9, 'late', 'buy', 1)]));
    const failing = () => {
      throw new Error('out of memory');
    };
    await expect(runPending(store, failing)).rejects.toThrow();
    const sign = () => signReport(store, { month: '2006-03', actor, reason: 'even so' });
    await expect(sign()).rejects.toThrow(/cannot be signed yet[^]*Class XYZ on 2006-03-01 failed: out of memory/);
    await catchUp(store);
    expect(await sign()).toMatchObject({ number: 1 });
  });
});

describe('quarantine', () => {
  const withBadLines = (...bad) =>
    scratchFile(
      'bad.jsonl',
      [...[...market(), order(5, 'o', 'buy', 7)].map((row) => JSON.stringify(row)), ...bad].join('\n'),
    );
  const warnedIn = async (store) => {
    const months = ['2006-02', '2006-03', '2006-04'];
    const warned = await Promise.all(
      months.map(async (month) =>
        (await report(store, month)).basis.warnings.some((text) => text.includes('quarantined')),
      ),
    );
    return months.filter((_, index) => warned[index]);
  };

  async function threeMonths(...bad) {
    const store = await newStore();
    await replay(
      store,
      flowFile(['02', '04'].map((month) => ({ ...order(0, 'x', 'buy', 1), ts: `2006-${month}-03T09:00:00` }))),
    );
    await storeWith(store, { paths: [withBadLines(...bad)], quarantine: true });
    await catchUp(store);
    return store;
  }

  it('stores the good lines, and the bad ones with their text and reasons', async () => {
    const bad = [JSON.stringify(order(6, 'p', 'buy', -1)), '{"ts": \u0000 cut off'];
    const store = await threeMonths(...bad);
    const kept: any[] = [];
    for await (const line of store.lines.quarantined(2)) kept.push(line);
    expect(kept).toMatchObject([
      { line: 8, text: bad[0], problems: [{ field: 'qty' }] },
      { line: 9, text: bad[1], day: null },
    ]);
    expect(await contracts(store)).toBe(7);
    expect(await sql(store.url, 'SELECT quarantined::integer FROM imports WHERE id = 2')).toEqual([{ quarantined: 2 }]);
  });

  it('warns in every month that a line could touch, until its file is withdrawn', async () => {
    expect(await warnedIn(await threeMonths(JSON.stringify(order(6, 'p', 'buy', -1))))).toEqual(['2006-03']);
    const store = await threeMonths(JSON.stringify(settings({ salMs: 9000 })));
    expect(await warnedIn(store)).toEqual(['2006-03', '2006-04']);
    await storeWith(store, { paths: [buying(7)], replacing: { importIds: [2], reason: 'mended' } });
    await catchUp(store);
    expect(await warnedIn(store)).toEqual([]);
  });
});
