import { afterEach, expect, it } from '@jest/globals';
import { join } from 'node:path';
import { ENGINE_VERSION } from '#rules';
import { shardOf } from '#store';
import { clockAt } from '#test/clock';
import { closeStores, newDatabase, newStore, quiet, replay, sql, tamper } from '#test/database';
import { journalOf } from '#test/desk';
import { flowFile, scratchFolder } from '#test/files';
import { aim, CALL, market, order, quote, settings } from '#test/flows';
import { succeed, until } from '#test/gavel';
import fc from '#test/seeded';
import { client, live, serve, stopServers } from '#test/server';

const KILLS = Number(process.env.LIVE_KILLS ?? 4);

afterEach(() => stopServers().then(closeStores));

it(`killed ${KILLS} times in mid-auction under load, it keeps every acknowledged message once, and verifies`, async () => {
  const clock = clockAt('2006-03-06T09:00:00');
  const { env } = clock;
  let server = await serve({ env });
  const { store } = server;
  const token = await server.token('feed');
  await client(server.url, token).send([...market().map(live), live(settings({ aimMinMs: 300, aimMaxMs: 900 }))]);

  const acknowledged = new Map<string, string>();
  let isOver = false;
  async function sender(lane) {
    const series = CALL.replace('50000', `5${lane}000`);
    for (let n = 0; !isOver; n++) {
      const id = `${lane}-${n}`;
      const quotes = ['MMA', 'MMB', 'MMC'].map((firm) => quote(0, firm, '1.00', '1.15', 100 + n, series));
      const messages = [
        ...quotes,
        aim(0, `a${id}`, 'buy', 5, { autoMatch: true, series }),
        order(0, `o${id}`, 'buy', 1, '0.05', { series }),
      ].map(live);
      let acks;
      // As a member would: the same request with the same key, until it is answered.
      await until(
        async () =>
          (acks = await client(server.url, token)
            .send(messages, { 'idempotency-key': id })
            .catch(() => null)),
      );
      acknowledged.set(`o${id}`, acks.at(-1).message);
    }
  }
  const senders = [0, 1, 2, 3, 4, 5].map(sender);

  const running = async () => {
    const { events } = await journalOf(store);
    return events.reduce(
      (count, { type }) => count + Number(type === 'auction_started') - Number(type === 'auction_ended'),
      0,
    );
  };
  const afterMore = (answers, before = acknowledged.size) => until(() => acknowledged.size > before + answers);
  for (const answers of fc.sample(fc.noBias(fc.integer({ min: 60, max: 160 })), KILLS)) {
    await afterMore(answers);
    // Some request is sent and answered after this, and leaves an auction whose timer cannot run out.
    clock.stop();
    await afterMore(senders.length);
    server.child.kill('SIGKILL');
    await server.finished;
    clock.start();
    expect(await running()).toBeGreaterThan(0);
    server = await serve({ store, env });
  }
  isOver = true;
  await Promise.all(senders);
  await until(async () => (await running()) === 0);

  const { messages, events } = await journalOf(store);
  const stored = messages
    .filter(({ type }) => type === 'order')
    .map(({ id, source, line }) => [id, `${source}:${line}`]);
  expect(stored.sort()).toEqual([...acknowledged].sort());
  const timers = new Map(messages.map(({ id, durationMs }) => [id, durationMs]));
  expect(events.filter((one) => one.type === 'auction_ended' && one.elapsedMs !== timers.get(one.auction))).toEqual([]);
  expect(await store.live.checkpoints(1, ENGINE_VERSION, [shardOf('XYZ')])).toHaveLength(1);
  expect(await succeed(['verify', '--replay'], { DATABASE_URL: store.url })).toMatch(
    /whole[^]*1 day of live trading came out the same/,
  );
}, 900_000);

it('rolls the day over by itself: the day is sealed as an import, and GTC orders, firms and streams go on', async () => {
  const store = await newStore();
  await replay(
    store,
    flowFile([
      ...market().slice(0, 3),
      { ...settings({ aimMinMs: 60_000, aimMaxMs: 60_000 }), ts: '2006-03-15T08:00:00' },
    ]),
  );
  const clock = clockAt('2006-03-15T23:59:05');
  clock.stop();
  const evening = await serve({ store, env: clock.env });
  const token = await evening.token('feed');
  const key = { 'idempotency-key': 'k' };
  const orders = [order(0, 'gtc', 'buy', 5, '1.05', { tif: 'gtc' }), order(0, 'day', 'buy', 5, '1.10')];
  const messages = [...market().slice(3), ...orders, aim(0, 'late', 'sell', 60, { autoMatch: true })].map(live);
  const acks = await client(evening.url, token).send(messages, key);
  evening.child.kill('SIGTERM');
  await evening.finished;

  const server = await serve({ store, env: clock.env });
  const [feed, officer] = [client(server.url, token), await server.as('supervisor')];
  const stream = await officer.stream({ 'last-event-id': '0' });
  await until(async () => (await feed.get('/readyz')).live === 'trading');
  expect(await store.live.days()).toMatchObject([{ state: 'trading' }]);
  clock.start(54_000);
  await stream.next({ type: 'auction_ended', auction: 'late', elapsedMs: 60_000 });
  await until(async () => (await store.live.days())[0].state === 'sealed');
  expect(await feed.send(messages, key)).toEqual(acks);
  expect(await officer.get('/v1/imports')).toContainEqual(
    expect.objectContaining({ file: 'live trading on 2006-03-15', messages: 6, state: 'standing' }),
  );
  expect((await officer.get('/v1/reports/2006-03')).items[8].count).toBe(1);

  expect((await feed.send(live(order(0, 'next', 'sell', 9, '1.05')))).events).toMatchObject([
    { type: 'accepted' },
    { type: 'trade', qty: 5 },
    { type: 'booked', qty: 4 },
  ]);
  expect(await stream.next({ type: 'trade', sell: 'next' })).toMatchObject({
    ts: expect.stringMatching(/^2006-03-16/),
    buy: 'gtc',
  });

  // History that comes later, and a re-run, leave the executions as they were.
  const revisions = () =>
    sql(store.url, "SELECT revision_id FROM current_revisions WHERE class = 'XYZ' AND trading_day = '2006-03-15'");
  const before = await revisions();
  await replay(store, flowFile([order(0, 'old', 'sell', 5, '1.00', { tif: 'gtc' })]));
  await officer.finished(await officer.ok('POST', '/v1/months/2006-03/reruns', { reason: 'to be sure' }));
  expect(await revisions()).toEqual(before);
  expect(await succeed(['verify', '--replay'], { DATABASE_URL: store.url })).toContain(
    '2 days of live trading came out the same',
  );

  // A backup holds the open day, and with no server resume seals it once it is past.
  const [backup, restored] = [join(scratchFolder(), 'backup.gz'), { DATABASE_URL: await newDatabase() }];
  await succeed(['backup', backup], { DATABASE_URL: store.url });
  await succeed(['restore', backup], restored);
  await succeed(['resume'], { ...restored, ...clockAt('2006-03-17T08:00:00').env });
  expect(await succeed(['sign', '2006-03', '--reason', 'a trial'], restored)).toContain('Signed 2006-03');
  expect(await succeed(['verify', '--replay'], restored)).toContain('The record is whole');

  await tamper(
    store,
    "UPDATE live_commits SET events = replace(events, 'gtc', 'GTC') WHERE position = 1 AND events LIKE '%late%'",
  );
  expect((await store.verify(null, quiet)).damage).toEqual([
    { table: 'live_commits', place: 'live day 2 (2006-03-15), commit 1', what: 'was changed or added' },
  ]);
}, 300_000);

it('goes on trading after Postgres drops its connections', async () => {
  const server = await serve({ env: clockAt('2006-03-06T09:00:00').env });
  const feed = await server.as('feed');
  await feed.send(live(order(0, 'before', 'buy', 5, '1.05')));
  await sql(
    server.store.url,
    'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
  );
  let ack;
  await until(
    async () =>
      (ack = await feed.send(live(order(0, 'after', 'sell', 5)), { 'idempotency-key': 'k' }).catch(() => null)),
  );
  expect(ack.events).toContainEqual(expect.objectContaining({ type: 'trade', buy: 'before', sell: 'after' }));
  const analyst = await server.as('analyst');
  await until(async () => (await analyst.call('GET', '/v1/reports/2006-03')).json.basis?.trades === 1);
});
