import { afterEach, expect, it, jest } from '@jest/globals';
import pg from 'pg';
import { ConflictError, NotAllowedError } from '#base';
import { hashOfText, shardOf } from '#store';
import { closeStores, newDatabase, newStore, quiet, sql } from '#test/database';
import { journalOf, startDesk, stopDesks, stoppedClocks } from '#test/desk';
import { fixtureText } from '#test/files';
import { aim, market, ofType, order, settings, toMessages } from '#test/flows';
import { closeGate } from '#test/gate';
import { inClass } from '#test/record';
import { until } from '#test/until';
import { LetterSeal } from '../../store/src/live/letter-seal.js';
import { BadMessagesError, Feed, firstDifferenceIn, followDay } from './index.js';

const [DAY_MS, TIES_LAPSE_MS] = [86_400_000, 6000];
const ROOTS = [...'ABCDEFGHIJKL'].map((letter) => `Q${letter}`);

afterEach(async () => {
  jest.restoreAllMocks();
  await stopDesks();
  await closeStores();
});

const bid = (root, id) => inClass(root, [order(0, id, 'buy', 1, '0.50')]);
const auction = (root, id) => inClass(root, [aim(0, id, 'buy', 5, { autoMatch: true })]);
const idsIn = async (store) => (await journalOf(store)).messages.flatMap(({ id }) => id ?? []);

/** Two desks with half the shards each. `here` is a class of the elder's, and `there` of the younger's. */
async function twoDesks() {
  const [store, clocks] = [await newStore(), stoppedClocks()];
  jest.spyOn(store.live, 'now').mockImplementation(() => Promise.resolve(clocks.system()));
  const elder = startDesk(store, clocks);
  await elder.feed(ROOTS.flatMap((root) => inClass(root, market())));
  const younger = startDesk(store, clocks);
  await until(() => younger.service.state === 'trading');
  const spread = async () => {
    clocks.pass(TIES_LAPSE_MS);
    await until(() => elder.service.shards === 16 && younger.service.shards === 16);
  };
  await spread();
  const [{ holders }] = await sql(store.url, 'SELECT holders FROM live_plan');
  const [here, there] = [Math.min, Math.max].map((pick) =>
    ROOTS.find((root) => holders[shardOf(root)] === pick(...holders)),
  );
  return { store, clocks, elder, younger, here, there, spread };
}

/** Ends the connection that holds a class's lease, as Postgres does when the lease runs out. */
function endLease(store, root) {
  return sql(
    store.url,
    `SELECT pg_terminate_backend(pid, 60000) FROM pg_locks WHERE classid = ${0x47415632} AND objid = ${shardOf(root)}
     AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
  );
}

async function expectWhole(store) {
  for (const day of await store.live.days()) expect(await firstDifferenceIn(store, day)).toBeNull();
  expect((await store.verify(null, quiet)).damage).toEqual([]);
}

it("either server takes any message, with its holder's answer or refusal, and a key acts once across both", async () => {
  const { store, elder, younger, here, there } = await twoDesks();
  const [first] = await younger.submit(null, bid(here, 'a'), 'k');
  expect(await elder.submit(null, bid(here, 'a'), 'k')).toEqual([first]);
  await expect(elder.submit(null, bid(there, 'a'), 'k')).rejects.toThrow(ConflictError);
  const many = Array.from({ length: 300 }, (_, n) => bid(there, `b${n}`));
  expect(await elder.feed(...many)).toHaveLength(300);
  expect([elder, younger].map(({ events }) => ofType(events, 'booked').length)).toEqual([1, 300]);

  const solicited = inClass(there, [aim(0, 's', 'buy', 5, { stopPrice: '1.14', contraFirm: 'BANK' })]);
  await expect(elder.sendAs('BRK', solicited)).rejects.toThrow(NotAllowedError);
  const refusal = await elder.feed(inClass(there, [settings({ aimMaxMs: 100 })])).catch((error) => error);
  expect([refusal instanceof BadMessagesError, refusal.problems]).toMatchObject([
    true,
    [{ index: 0, field: 'aimMaxMs' }],
  ]);

  const { messages } = await journalOf(store);
  expect(messages.map(({ line }) => line)).toEqual(messages.map((_, at) => at + 1));
  expect(first.message).toBe(`1:${messages.find(({ id }) => id === 'a').line}`);
  await expectWhole(store);
});

it('a list that spans servers is one commit or none, and a base setting reaches every class between the same messages', async () => {
  const { store, clocks, elder, younger, here, there, spread } = await twoDesks();
  await younger.feed(auction(there, 'moves'));
  const faulty = inClass(there, [settings({ aimMaxMs: 100 })]);
  await expect(younger.feed(bid(here, 'never'), faulty)).rejects.toThrow('None was taken');
  await younger.feed(bid(there, 'one'), bid(here, 'two'));
  expect((await journalOf(store)).commits.at(-1).messages).toMatchObject([{ id: 'one' }, { id: 'two' }]);
  await spread();

  const fixed = { type: 'class', class: '*', aimMinMs: 7000, aimMaxMs: 7000 };
  await younger.feed(fixed);
  await spread();
  await Promise.all(ROOTS.map((root) => younger.feed(auction(root, 'after'))));
  const ended = () => ofType([...elder.events, ...younger.events], 'auction_ended');
  clocks.pass(7001);
  await until(() => ended().length > ROOTS.length);
  expect(
    ended()
      .map(({ auction, reason, elapsedMs }) => [auction, reason, elapsedMs === 7000].join())
      .sort(),
  ).toEqual([...ROOTS.map(() => 'after,timer,true'), 'moves,timer,false']);
  expect(await idsIn(store)).not.toContain('never');

  clocks.pass(DAY_MS);
  expect(await younger.feed(bid(there, 'tomorrow'))).toMatchObject([{ ts: expect.stringContaining('03-07') }]);
  expect((await store.live.days()).map(({ state }) => state)).toEqual(['sealed', 'trading']);
  expect([...elder.errors, ...younger.errors]).toEqual([]);
  await expectWhole(store);
});

it('a server that loses its lease in mid-commit stores nothing; its auction ends elsewhere, and a keyed request is taken once', async () => {
  const { store, clocks, elder, younger, there } = await twoDesks();
  await elder.feed(auction(there, 'running'));
  const gate = await closeGate(store.url, 'live_commits');
  const lost = elder.submit(null, bid(there, 'keyed'), 'k').catch((error) => error.message);
  await gate.reached();
  await endLease(store, there);
  await until(() => younger.errors.length > 0);
  expect(await idsIn(store)).toEqual(['running']);
  await gate.open();
  // Which depends on whether the elder first hears of the failure or of the loss.
  expect(JSON.stringify(await lost)).toMatch(/may or may not have been stored|"booked"/);
  await elder.submit(null, bid(there, 'keyed'), 'k');
  clocks.pass(TIES_LAPSE_MS);
  await until(async () => ofType((await journalOf(store)).events, 'auction_ended').length > 0);
  expect(await idsIn(store)).toEqual(['running', 'keyed']);
  await expectWhole(store);
});

it('one key that comes to two servers at once, with other messages, is taken by one and refused by the other', async () => {
  const { store, elder, younger, here, there } = await twoDesks();
  const gate = await closeGate(store.url, 'live_commits');
  const first = elder.submit(null, bid(here, 'first'), 'k');
  await gate.reached();
  const second = younger.submit(null, bid(there, 'second'), 'k').catch((error) => error);
  await until(
    async () =>
      (
        await sql(
          store.url,
          "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'",
        )
      ).length === 2,
  );
  await gate.open();
  expect([await first, await second]).toEqual([[expect.anything()], expect.any(ConflictError)]);
  expect(await younger.feed(bid(there, 'second'))).toMatchObject([{ rejected: null }]);
  expect([await idsIn(store), younger.errors]).toEqual([['first', 'second'], []]);
  await expectWhole(store);
});

it('a server that stops under load fails no request that came to another, and a reader misses no commit', async () => {
  const { store, elder, younger, here, there } = await twoDesks();
  const feed = new Feed(store, () => 0);
  const from = await feed.end();
  const read: number[] = [];
  const reading = (async () => {
    for (let place = from, isOver = false; !isOver;)
      for (const commit of await feed.after(place)) {
        read.push((place = commit).position);
        isOver = commit.events.some(({ event }) => event.id === 'last');
      }
  })();
  const sent: string[] = [];
  const senders = [here, there].map(async (root) => {
    while (younger.service.shards < 32) await younger.feed(bid(root, (sent[sent.length] = `o${sent.length}`)));
  });
  await until(() => sent.length > 20);
  await Promise.all([elder.service.stop(), ...senders]);
  await younger.feed(bid(here, 'last'));
  await reading;
  expect((await idsIn(store)).sort()).toEqual([...sent, 'last'].sort());
  expect(read).toEqual((await journalOf(store)).commits.slice(from.position).map(({ position }) => position));
});

it("the reports' copy of a day fires a class's timers only as far as that class's server has", async () => {
  const { store, clocks, elder, younger, here, there } = await twoDesks();
  await elder.service.stop();
  await younger.feed(auction(there, 'waits'));
  await younger.service.stop();
  const [day] = await store.live.days();
  const ahead = { importId: 1, shards: [shardOf(here)], clock: clocks.system() + 60e6, messages: [], events: [] };
  await until(() => store.live.owning((lease) => lease.append(ahead)));
  const following = followDay(store, day, quiet);
  const types = async () => (await sql(store.url, 'SELECT type FROM interim.events')).map(({ type }) => type);
  await until(async () => (await types()).includes('auction_started'));
  expect(await types()).not.toContain('auction_ended');
  clocks.pass(DAY_MS);
  startDesk(store, clocks);
  await following;
});

it('a letter tells a listener nothing, and one that is copied or made up is not acted on', async () => {
  const { store, elder, there } = await twoDesks();
  const [{ key }] = await sql(store.url, 'SELECT key FROM live_servers ORDER BY id DESC');
  const channel = `gavel_live_${hashOfText(key).slice(0, 32)}`;
  const [listener, heard] = [new pg.Client(store.url), [] as string[]];
  await listener.on('notification', ({ payload }) => heard.push(payload!)).connect();
  await listener.query(`LISTEN ${channel}`);
  await elder.feed(bid(there, 'a-secret'));
  await until(() => heard.length > 0);
  await listener.end();
  const [letter] = heard as [string];
  expect(Buffer.from(letter.split('.')[1]!, 'base64').includes('a-secret')).toBe(false);
  const stranger = new LetterSeal();
  const ask = {
    id: 1,
    sender: { name: 'feed', firm: null },
    messages: toMessages(bid(there, 'forged')),
    shards: [shardOf(there)],
    once: null,
  };
  const forged = stranger.seal(key, JSON.stringify({ number: 9999, body: { asks: [ask], answers: [] } }));
  const asOthers = [`++${stranger.publicKey}.${forged}`, `${letter.split('.')[0]}.${forged}`];
  for (const part of [letter, ...asOthers, `${letter.slice(0, -8)}AAAAAAAA`, '++{}', '', '+-unfinished'])
    await sql(store.url, 'SELECT pg_notify($1, $2)', [channel, part]);
  await elder.feed(bid(there, 'next'));
  expect(await idsIn(store)).toEqual(['a-secret', 'next']);

  // The same letter is good once its writer is on the roster.
  await sql(store.url, "INSERT INTO live_servers (key, engine_version, ahead_micros) VALUES ($1, '', 0)", [
    stranger.publicKey,
  ]);
  await sql(store.url, 'SELECT pg_notify($1, $2)', [channel, asOthers[0]]);
  await until(async () => (await idsIn(store)).includes('forged'));
});

it("a server whose clock is not the others' stands by, and takes nothing from them", async () => {
  const store = await newStore();
  const first = startDesk(store);
  await first.feed(market());
  const late = startDesk(store, stoppedClocks(first.clocks.system() + 3600e6));
  await expect(late.feed(bid('XYZ', 'a'))).rejects.toThrow("this one's clock is 60 minutes ahead of its");
  expect([late.service.state, first.service.shards]).toEqual(['standby', 32]);
});

it('a day that the first release left open goes on, shared, and is sealed', async () => {
  const url = await newDatabase();
  await sql(url, fixtureText('releases/format-1/database.sql.gz'));
  const store = await newStore(url);
  const before = await journalOf(store);
  const clocks = stoppedClocks(before.commits.at(-1).clock);
  const desks = [startDesk(store, clocks), startDesk(store, clocks)];
  await until(() => desks.every(({ service }) => service.shards === 16));
  const { class: root, series, source } = before.messages.findLast((message) => message.series);
  const [ack] = await desks[0]!.feed({ ...order(0, 'new', 'buy', 1, '0.05'), class: root, series });
  expect(ack.message).toBe(`${source}:${before.messages.length + 1}`);
  clocks.pass(DAY_MS);
  await until(async () => (await store.live.days())[0].state === 'sealed');
  await expectWhole(store);
});
