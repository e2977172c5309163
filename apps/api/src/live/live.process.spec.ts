import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { once } from 'node:events';
import { connect } from 'node:net';
import { clockAt } from '#test/clock';
import { closeStores, sql, storeFiles } from '#test/database';
import { flowFile, parseLines, projectFile, scratchFile } from '#test/files';
import { CALL, HIGH_CALL, order } from '#test/flows';
import { gavel, startGavel, succeed, until } from '#test/gavel';
import { client, serve, stopServers } from '#test/server';

/** Each has a name, ids, an account and prices that appear nowhere else. */
const FIRMS = ['BROKERONE', 'MAKERTWO', 'MAKERTHREE', 'OUTSIDER'];
const TIMER_MS = 1777;
const LONGEST_AUCTION_MS = 3000;
const TODAY = '2006-03-06';
/** On the real clock, a run across the exchange's midnight would seal the day that these tests share. */
const clock = clockAt(`${TODAY}T09:00:00`);
const { env } = clock;

let server, feed, analyst, members, streams, everything;

const inClass = (root) => ({ series: CALL.replace('XYZ', root), high: HIGH_CALL.replace('XYZ', root) });
const twoSided = (series, bid, ask, size = 50) => ({ type: 'quote', series, bid, ask, bidSize: size, askSize: size });
const resting = (id, more = {}) => ({
  type: 'order',
  series: inClass('BOOK').series,
  id,
  side: 'buy',
  qty: 1,
  price: '0.05',
  ...more,
});

beforeAll(async () => {
  server = await serve({ env });
  [feed, analyst] = [await server.as('feed'), await server.as('analyst')];
  members = await Promise.all(FIRMS.map((firm) => server.as('member', firm)));
  streams = await Promise.all(members.map((member) => member.stream()));
  everything = await analyst.stream();
  const appointments = ['AIM', 'SAL', 'HAL', 'COA', 'RND', 'BOT'];
  await feed.send([
    ...FIRMS.slice(1, 3).map((firm) => ({ type: 'firm', firm, appointments })),
    {
      type: 'class',
      class: '*',
      aimMinQuoters: 1,
      aimMinMs: TIMER_MS,
      aimMaxMs: TIMER_MS,
      salMs: 1900,
      halExposureMs: 1500,
      halAllocationMs: 1400,
    },
    ...['sal', 'hal', 'coa'].map((name) => ({ type: 'class', class: name.toUpperCase(), [name]: true })),
  ]);
});
afterAll(() => stopServers().then(closeStores));

describe('three members trade each kind of auction', () => {
  const AUCTIONS = {
    aim: {
      order: (series) => ({ type: 'aim', series, stopPrice: '1.17', contraAccount: 'one-house' }),
      prices: ['1.13', '1.16'],
      shown: { side: 'buy' },
    },
    sal: { order: (series) => ({ type: 'order', series }), prices: ['1.12', '1.18'], shown: { side: 'buy' } },
    hal: {
      order: (series) => ({ type: 'order', series, price: '1.10' }),
      prices: ['1.10'],
      shown: { side: 'buy', price: '1.10' },
    },
    coa: {
      order: (series, high) => ({
        type: 'complex',
        class: 'COA',
        legs: `+1 ${series} -1 ${high}`,
        price: '0.69',
        coa: true,
      }),
      prices: ['0.61', '0.64'],
      shown: {},
    },
  };

  it.each(Object.entries<any>(AUCTIONS))('%s', async (mechanism, { order: make, prices, shown }) => {
    const root = mechanism.toUpperCase();
    const { series, high } = inClass(root);
    const [broker, ...makers] = members.slice(0, 3);
    for (const maker of makers) await maker.send([twoSided(series, '1.00', '1.20'), twoSided(high, '0.40', '0.60')]);
    clock.stop();
    const ack = await broker.send({
      id: `one-${mechanism}`,
      side: 'buy',
      qty: 20,
      account: 'one-account',
      ...make(series, high),
    });
    expect(ack.events).toMatchObject([
      { type: 'accepted', id: `one-${mechanism}` },
      { type: 'auction_started', mechanism },
    ]);

    for (const [index, price] of prices.entries()) {
      const { ts, strategy, auction, ...terms } = await streams[index + 1].next({ mechanism });
      const type = mechanism === 'hal' ? 'exposed_order' : 'rfr';
      expect(terms).toEqual({ type, class: root, series: strategy ? undefined : series, mechanism, qty: 20, ...shown });
      expect(ts).toMatch(/:\d\d-0[56]:00$/);
      const place = strategy ? { class: root, side: 'sell' } : { series };
      const answer = await makers[index].send({
        type: 'response',
        id: `${['two', 'three'][index]}-${mechanism}`,
        auction,
        price,
        qty: 20,
        ...place,
      });
      expect(answer.rejected).toBeNull();
    }
    clock.start(LONGEST_AUCTION_MS);
    const fill = { type: mechanism === 'coa' ? 'complex_fill' : 'fill', class: root };
    expect(await streams[0].next(fill)).toMatchObject({
      id: `one-${mechanism}`,
      side: 'buy',
      qty: 20,
      price: prices[0],
    });
    expect(await streams[1].next(fill)).toMatchObject({
      id: `two-${mechanism}`,
      side: 'sell',
      qty: 20,
      price: prices[0],
    });
    expect(await everything.next({ type: 'auction_ended', class: root })).toMatchObject({
      auction: `BROKERONE:one-${mechanism}`,
      reason: 'timer',
    });
  });

  it("and none can probe for another's orders, or act as another", async () => {
    const [broker, maker] = members;
    await broker.send(resting('guessable'));
    const cancel = async (id) => (await maker.send({ type: 'cancel', class: 'BOOK', id })).rejected;
    expect([await cancel('guessable'), await cancel('absent')]).toEqual(['unknown_order', 'unknown_order']);
    expect((await maker.send(resting('guessable'))).rejected).toBeNull();
    const forbidden = [
      resting('x', { firm: 'SOMEONE' }),
      { ...AUCTIONS.aim.order(CALL), durationMs: 3000 },
      { type: 'class', class: 'XYZ' },
      { type: 'away', series: CALL },
    ];
    for (const message of forbidden) expect((await maker.call('POST', '/v1/messages', message)).status).toBe(403);
  });

  it("and nothing that one received holds another's secrets", async () => {
    await members[3].send(resting('last'));
    await streams[3].next({ id: 'last', type: 'booked' });
    const secrets = [
      ['BROKERONE', '"one-', '"1.17"', '"0.69"'],
      ['MAKERTWO', '"two-'],
      ['MAKERTHREE', '"three-', '"1.16"', '"1.18"', '"0.64"'],
    ];
    // The winning prices are the broker's fills, and nobody else's business.
    const winning = ['"1.13"', '"1.12"', '"0.61"'];
    const timers = [String(TIMER_MS), '"durationMs"', 'elapsedMs', 'stop'];
    members.forEach(({ heard }, index) => {
      const text = heard.join('').replace(/^id: .*|"(ts|auction)":"[^"]*"/gm, '');
      const others = [
        ...secrets.filter((_, whose) => whose !== index).flat(),
        ...timers,
        ...(index > 1 ? winning : []),
      ];
      expect({ firm: FIRMS[index], leaked: others.filter((secret) => text.includes(secret)) }).toEqual({
        firm: FIRMS[index],
        leaked: [],
      });
    });
    expect(
      [...secrets.flat(), ...winning, ...timers].filter(
        (secret) =>
          !analyst.heard
            .join('')
            .replaceAll(/"[A-Z]+:/g, '$&"')
            .includes(secret),
      ),
    ).toEqual([]);
    expect(streams[3].events.flatMap(({ mechanism }) => mechanism ?? [])).toEqual(['aim', 'coa']);
  });
});

describe('a request', () => {
  it('with the same idempotency key acts once, and gets the same answer', async () => {
    const [broker, maker] = members;
    const key = { 'idempotency-key': 'k1' };
    const answers = [
      ...(await Promise.all([1, 2, 3].map(() => broker.send([resting('once')], key)))),
      await broker.send([resting('once')], key),
    ];
    expect(answers[0]).toMatchObject([{ rejected: null }]);
    expect(answers).toEqual(answers.map(() => answers[0]));
    expect((await broker.call('POST', '/v1/messages', resting('twice'), key)).status).toBe(409);
    expect((await maker.send(resting('once'), key)).ts).not.toBe(answers[0][0].ts);
  });

  it('with one bad message stores none', async () => {
    const send = async (...bad) =>
      (await feed.call('POST', '/v1/messages', [resting('kept-out', { firm: 'F' }), ...bad])).json;
    expect(await send(resting('b', { firm: 'F', qty: 0 }), order(0, 'c', 'buy', 1), 7)).toMatchObject({
      status: 400,
      problems: [
        { index: 1, field: 'qty' },
        { index: 2, field: 'ts' },
        { index: 3, field: null },
      ],
    });
    expect(await send({ type: 'class', class: 'NEW', aimMaxMs: 100 })).toMatchObject({
      status: 400,
      problems: [{ index: 1, field: 'aimMaxMs' }],
    });
    expect((await feed.send(resting('kept-out', { firm: 'F' }))).rejected).toBeNull();
  });

  it('gets the same answer by the shortcut as through the framework', async () => {
    const revoked = await server.as('member', 'GONE');
    await revoked.send(resting('while-allowed'));
    await sql(server.store.url, "UPDATE credentials SET revoked_at = now() WHERE firm = 'GONE'");
    const good = JSON.stringify(resting('either-way'));
    const many = JSON.stringify(Array.from({ length: 1000 }, (_, n) => resting(`${n}`.repeat(30), { qty: n })));
    const asked = [
      [200, members[0], good, { 'idempotency-key': 'either way' }],
      [200, members[0], `\uFEFF${good}`, { 'idempotency-key': 'either way' }],
      [409, members[0], JSON.stringify(resting('other')), { 'idempotency-key': 'either way' }],
      [400, members[0], good, { 'idempotency-key': 'x'.repeat(256) }],
      ...['{"type":', '7', 'null', ' ', '[]', '[[]]', '{}', many].map((body) => [400, members[0], body]),
      [403, members[0], '{"type":"halt"}'],
      [403, analyst, good],
      [401, revoked, good],
    ];
    for (const [status, sender, body, headers] of asked) {
      const sent = { 'content-type': 'application/json', ...headers };
      const answers: any[] = [];
      // Only the bare path is taken by the shortcut.
      for (const path of ['/v1/messages', '/v1/messages/']) {
        const { headers: got, ...answer } = await sender.call('POST', path, Buffer.from(body), sent);
        answers.push({ ...answer, headers: { ...Object.fromEntries(got), date: null } });
      }
      expect(answers[0]).toMatchObject({ status, headers: { 'x-frame-options': 'DENY' } });
      expect(answers[0]).toEqual(answers[1]);
    }
  });

  it('gets a timer from the whole range, which is kept in its message', async () => {
    const series = Array.from({ length: 30 }, (_, n) => `RND060318C000${n + 10}000`);
    await feed.send([
      { type: 'class', class: 'RND', aimMinMs: 1, aimMaxMs: 300 },
      ...series.map((one) => ({ ...twoSided(one, '1.00', '1.20'), firm: 'MAKERTWO' })),
    ]);
    const acks = await feed.send(
      series.map((one) => ({ type: 'aim', series: one, id: one, firm: 'F', side: 'buy', qty: 5, autoMatch: true })),
    );
    const timers = acks.map(({ events }) => events[1].durationMs);
    expect(new Set(timers).size).toBeGreaterThan(20);
    const path = `/v1/imports/1/messages?limit=30&from=${acks[0].message.split(':')[1]}`;
    await until(async () => (await analyst.get(path)).length === 30);
    expect((await analyst.get(path)).map(({ message }) => message.durationMs)).toEqual(timers);
  });
});

describe('a stream', () => {
  it('resumes from any id with no gap and no repeat', async () => {
    for (const [reader, { events, ids }] of [
      [analyst, everything],
      [members[1], streams[1]],
    ]) {
      const seen = events.slice();
      for (const at of [0, 1, 2, seen.length >> 1, seen.length - 2]) {
        const again = await reader.stream({ 'last-event-id': ids[at] });
        await until(() => again.events.length >= seen.length - at);
        again.close();
        expect(again.events.slice(1, seen.length - at)).toEqual(seen.slice(at + 1));
      }
    }
  });

  it('that is not read is dropped, and holds nobody else up', async () => {
    const own = await serve({ env });
    const [sender, monitor] = [await own.as('feed'), await own.as('monitor')];
    const socket = connect(Number(new URL(own.url).port), '127.0.0.1').on('error', () => undefined);
    socket.write(`GET /v1/stream HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${await own.token('analyst')}\r\n\r\n`);
    await once(socket, 'readable');
    const isDropped = async () =>
      String((await monitor.call('GET', '/metrics')).bytes).includes('gavel_streams_dropped_total 1');
    const long = 'x'.repeat(100);
    for (let round = 0; round < 40; round++)
      await sender.send(
        Array.from({ length: 500 }, (_, n) => resting(`${long}${round}/${n}`, { firm: long, tif: 'ioc' })),
      );
    await until(isDropped);
    expect(await isDropped()).toBe(true);
    socket.destroy();
  });
});

it('a halt from the feed ends an auction in a weekly root of the class, and every member is told', async () => {
  const place = { class: 'HLT', series: inClass('HLTW').series };
  const [broker, maker] = members;
  await feed.send({ type: 'firm', firm: 'FIFTH', appointments: ['HLT'] });
  await feed.send({ ...twoSided(place.series, '1.00', '1.20'), ...place, firm: 'FIFTH' });
  clock.stop();
  await broker.send({ type: 'aim', ...place, id: 'h', side: 'buy', qty: 9, autoMatch: true, autoMatchLimit: '1.10' });
  expect((await maker.call('POST', '/v1/messages', { type: 'halt', class: 'HLT' })).status).toBe(403);
  expect((await feed.send({ type: 'halt', class: 'HLT' })).events).toMatchObject([
    { type: 'halted' },
    { type: 'auction_ended', reason: 'halt' },
    { type: 'cancelled', qty: 9 },
  ]);
  clock.start(0);
  expect(await streams[3].next({ type: 'halted' })).toMatchObject({ class: 'HLT' });
  expect(await broker.send(resting('during', place))).toMatchObject({ rejected: 'halted' });
  await feed.send({ type: 'resume', class: 'HLT' });
  expect(await broker.send(resting('after', place))).toMatchObject({ rejected: null });
});

it('the example responder trades against it', async () => {
  const { series } = inClass('BOT');
  const bot = startGavel(
    [server.url, series, '1.00', '1.20'],
    { GAVEL_TOKEN: members[1].token },
    { script: projectFile('examples/responder.js') },
  );
  await until(() => bot.output.stdout.includes('Quoting'));
  clock.stop();
  await members[0].send({ type: 'aim', series, id: 'for-the-bot', side: 'buy', qty: 60, stopPrice: '1.20' });
  await until(() => bot.output.stdout.includes('Responded'));
  clock.start(LONGEST_AUCTION_MS);
  await until(() => bot.output.stdout.includes('Sold'));
  bot.child.kill();
  expect((await bot.finished).stdout).toBe('Quoting 1.00 to 1.20\nResponded 60 at 1.19\nSold 60 at 1.19\n');
});

describe('the open day', () => {
  it('is in the report and the flags, and cannot be signed', async () => {
    const month = TODAY.slice(0, 7);
    const solicited = {
      type: 'aim',
      series: inClass('AIM').series,
      id: 's',
      side: 'buy',
      qty: 5,
      stopPrice: '1.15',
      contraFirm: 'MAKERTWO',
    };
    await members[1].ok('PUT', '/v1/agreements/BROKERONE', { maxQty: 5 });
    expect((await members[0].send(solicited)).rejected).toBe('solicited_market_maker');
    await members[1].ok('DELETE', '/v1/agreements/BROKERONE?seen=1');
    expect((await members[0].call('POST', '/v1/messages', solicited)).status).toBe(403);
    const agreements = await Promise.all([members[1], members[3]].map((member) => member.get('/v1/agreements')));
    expect(agreements).toMatchObject([[{ initiator: 'BROKERONE', standing: false }], []]);
    await until(async () => (await analyst.get(`/v1/flags?month=${month}`)).length > 0);
    expect(await analyst.get(`/v1/flags?month=${month}`)).toMatchObject([
      { pattern: 'solicited_market_maker', group: 'BROKERONE' },
    ]);
    const { items, terminations } = await analyst.get(`/v1/reports/${month}`);
    expect([items[1].count, items[8].count, terminations.coa.auctions]).toEqual([32, 1, 1]);
    expect(await analyst.get(`/v1/reports/${month}/sum?figure=3/percent`)).toMatchObject({ agrees: true });
    expect((await analyst.get(`/v1/auctions/SAL/${TODAY}/BROKERONE:one-sal`)).fills).toHaveLength(1);
    expect((await gavel(['sign', month, '--reason', 'x'], { DATABASE_URL: server.store.url })).stderr).toContain(
      'is not sealed yet',
    );
  });

  it('gives the same events when its messages are run as a file', async () => {
    const lines = await succeed(['messages', '1:1-9999', '--bare'], { DATABASE_URL: server.store.url });
    const replayed = parseLines(await succeed(['run', scratchFile('day.jsonl', lines)]));
    const told = everything.events.slice(1).map((event) => ({ ...event, cause: undefined }));
    expect(told.length).toBeGreaterThan(150);
    expect(replayed.slice(0, told.length)).toEqual(told);
    expect(await succeed(['verify', '--replay'], { DATABASE_URL: server.store.url })).toMatch(
      /whole[^]*1 day of live trading came out the same/,
    );
  });

  it('refuses an import or a withdrawal that would alter it', async () => {
    const { store } = server;
    await expect(
      storeFiles(store, flowFile([{ ...order(0, 'late', 'buy', 1), ts: `${TODAY}T00:00:01` }])),
    ).rejects.toThrow('Live executions are final');
    expect((await gavel(['withdraw', '1', '--reason', 'x'], { DATABASE_URL: store.url })).stderr).toContain(
      'executions are final',
    );
    expect(await sql(store.url, 'SELECT FROM ONLY imports')).toEqual([]);
  });

  it('is shared with another server, which takes any message, streams it all, and goes on alone when the first stops', async () => {
    const second = await serve({ store: server.store, env });
    const member = client(second.url, members[0].token);
    const shards = async () => (await member.get('/readyz')).shards;
    await until(async () => (await shards()) === 16);
    const stream = await member.stream();
    await members[0].send(resting('first'));
    await member.send(resting('second'));
    for (const reader of [stream, streams[0]])
      for (const id of ['first', 'second']) await reader.next({ type: 'booked', id });

    server.child.kill('SIGTERM');
    expect((await server.finished).status).toBe(0);
    await until(async () => (await shards()) === 32);
    expect((await member.send({ type: 'cancel', class: 'BOOK', id: 'first' })).events).toMatchObject([
      { type: 'cancelled', id: 'first' },
    ]);
    await stream.next({ type: 'cancelled', id: 'first' });
  });
});
