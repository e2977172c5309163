import { afterAll, expect, it } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { presentEvent } from '#market';
import { clockAt } from '#test/clock';
import { closeStores } from '#test/database';
import { journalOf } from '#test/desk';
import { aim, market, order, quote, response, time } from '#test/flows';
import { succeed, until } from '#test/gavel';
import { inClass } from '#test/record';
import fc from '#test/seeded';
import { client, live, serve, stopServers } from '#test/server';

/* `npm run bench -- takeovers` runs this with many kills, and prints what it writes to TAKEOVER_COUNTS. */

const KILLS = Number(process.env.TAKEOVER_KILLS ?? 1);
const [SERVERS, KILLS_A_DAY, DAY_MS, TIES_LAPSE_MS] = [3, 10, 86_400_000, 5000];
const ROOTS = [...'ABCDEFGHI'].map((letter) => `Q${letter}`);
/** What is going on as a server is killed. The last kill of each day comes at its midnight. */
const MOMENTS = ['trading', 'trading', 'a list', 'a base setting', 'another kill', 'a freeze'] as const;

let [isOver, isReading] = [false, true];
afterAll(() => {
  [isOver, isReading] = [true, false];
  return stopServers().then(closeStores);
});

const draws = fc.sample(fc.noBias(fc.nat()), 10_000);
const drawing = (at) => (below) => draws[at++ % draws.length]! % below;

it(
  `with ${SERVERS} servers and ${KILLS} kills, nothing acknowledged is lost or done twice, and every day equals its replay`,
  async () => {
    const clock = clockAt('2006-03-06T09:00:00');
    const { env } = clock;
    const first = await serve({ env });
    const { store } = first;
    const servers = [first, ...(await Promise.all([1, 2].map(() => serve({ store, env }))))];
    const token = await first.token(['feed', 'analyst']);
    const any = (draw) => client(servers[draw(SERVERS)]!.url, token);
    const timers = (ms) => ({ type: 'class', class: '*', aimMinMs: 100, aimMaxMs: ms });

    /** By id, the line that its order was acknowledged with; or `null`, if it had no key and no answer. */
    const told = new Map<string, string | null>();
    let [answers, retries] = [0, 0];
    /** As a member would: with a key, the same request again until it is answered, at any server. */
    async function send(draw, rows, key: string | null) {
      let acks;
      await until(async () => {
        const { status, json } = await any(draw)
          .call('POST', '/v1/messages', rows.map(live), key === null ? {} : { 'idempotency-key': key })
          .catch(() => ({ status: 0, json: null }));
        expect([0, 200, 503]).toContain(status);
        if (status === 200) acks = json;
        else retries += 1;
        return status === 200 || !isReading || (key === null && !json?.detail.includes('Nothing was taken'));
      });
      rows.forEach(({ id }, at) => id && told.set(id, acks?.[at].message ?? null));
      answers += 1;
    }

    const draw = drawing(0);
    await send(draw, [...ROOTS.flatMap((root) => inClass(root, market())), timers(900)], 'set-up');
    const senders = ROOTS.map(async (root, lane) => {
      const own = drawing(1000 * (lane + 1));
      for (let n = 0; !isOver; n++) {
        const id = `${root}-${n}`;
        const rows = [
          ...['MMA', 'MMB', 'MMC'].map((firm) => quote(0, firm, '1.00', '1.15', 100 + (n % 50))),
          aim(0, `a${id}`, 'buy', 5, { autoMatch: true }),
          response(0, `r${id}`, `a${root}-${n - own(3)}`, 'MMB', '1.10', 3),
          order(0, `o${id}`, own(2) ? 'buy' : 'sell', 1 + own(3), '1.05', { tif: own(20) ? 'day' : 'gtc' }),
        ];
        await send(own, inClass(root, rows.slice(own(3) ? 0 : -1)), own(5) ? id : null);
      }
    });

    const heard: any[] = [];
    let stream;
    const reader = (async () => {
      for (let [last, own] = ['0', drawing(500)]; isReading;) {
        await until(
          async () =>
            (stream = await any(own)
              .stream({ 'last-event-id': last })
              .catch(() => null)) ?? !isReading,
        );
        if (!stream) return;
        await stream.ended;
        for (const event of stream.events.splice(0)) heard.push(event);
        last = stream.ids.at(-1);
      }
    })();

    const shardsOf = ({ url }) =>
      client(url)
        .get('/readyz')
        .then(
          ({ shards }) => shards,
          () => 0,
        );
    const afterMore = (count, before = answers) => Promise.race([until(() => answers > before + count), ...senders]);
    const moments = {};
    for (let kill = 1; kill <= KILLS; kill++) {
      clock.start(TIES_LAPSE_MS);
      await until(async () => (await Promise.all(servers.map(shardsOf))).every((shards) => shards >= 10));
      await afterMore(20 + draw(60));
      const moment = kill % KILLS_A_DAY === 0 || kill === KILLS ? 'midnight' : MOMENTS[draw(MOMENTS.length)]!;
      moments[moment] = (moments[moment] ?? 0) + 1;
      const victims = [draw(SERVERS)];
      const meanwhile: Promise<unknown>[] = [];
      if (moment === 'another kill') victims.push((victims[0]! + 1) % SERVERS);
      if (moment === 'a base setting') meanwhile.push(send(draw, [timers(500 + draw(500))], `base ${kill}`));
      if (moment === 'a list') {
        const rows = ROOTS.flatMap((root) => inClass(root, [order(0, `l${root}-${kill}`, 'buy', 1, '1.15')]));
        meanwhile.push(send(draw, rows, `list ${kill}`));
      }
      if (moment === 'a freeze') {
        // It comes back once the others have its shards, and must then commit nothing of what it had in hand.
        const [frozen, others] = [servers[victims[0]!]!, servers.filter((_, at) => at !== victims[0])];
        frozen.child.kill('SIGSTOP');
        await until(async () => (await Promise.all(others.map(shardsOf))).reduce((a, b) => a + b) === 32);
        frozen.child.kill('SIGCONT');
        await afterMore(40);
      }
      if (moment === 'midnight') clock.start(time.tradingDay(clock.now() * 1000).end / 1000 - clock.now() - draw(40));
      for (const at of victims) {
        // Not a wait for anything: the drawn delay is where in the work the kill lands.
        await new Promise((resolve) => setTimeout(resolve, draw(moment === 'midnight' ? 150 : 40)));
        servers[at]!.child.kill('SIGKILL');
      }
      const restarts = victims.map(async (at) => (servers[at] = await serve({ store, env })));
      await Promise.all([...meanwhile, ...restarts]);
      if (moment === 'midnight') await until(async () => (await store.live.days()).length > moments[moment]);
      await afterMore(ROOTS.length);
    }
    isOver = true;
    await Promise.all(senders);
    clock.start(DAY_MS);
    await until(async () => (await store.live.days()).every(({ state }) => state === 'sealed'));

    const { commits, messages, events } = await journalOf(store);
    const stored = messages.flatMap(({ id, source, line }) => (id ? [[id, `${source}:${line}`] as const] : []));
    const lines = new Map(stored);
    expect(lines.size).toBe(stored.length);
    expect([...told].filter(([id, line]) => line !== null && lines.get(id) !== line)).toEqual([]);
    const durations = new Map(messages.map(({ id, durationMs }) => [id, durationMs]));
    const timed = events.filter(({ type, reason }) => type === 'auction_ended' && reason === 'timer');
    expect(timed.filter(({ auction, elapsedMs }) => elapsedMs !== durations.get(auction))).toEqual([]);
    const partial = commits.filter(({ shards }) => shards !== null);
    expect([timed.length, partial.length]).not.toContain(0);

    const streamed = () => [...heard, ...(stream?.events ?? [])].filter(({ type }) => type !== 'ready');
    await until(() => streamed().length >= events.length);
    isReading = false;
    stream.close();
    await reader;
    const journalled = commits.flatMap(({ importId, events }) =>
      events.map(({ event, line }) => ({
        ...presentEvent(event, time),
        cause: line === null ? undefined : `${importId}:${line}`,
      })),
    );
    const differs = (event, at) => !isDeepStrictEqual(event, JSON.parse(JSON.stringify(journalled[at] ?? null)));
    expect(streamed().findIndex(differs)).toBe(-1);

    const days = (await store.live.days()).length;
    const verified = JSON.parse(await succeed(['verify', '--replay', '--json'], { DATABASE_URL: store.url }));
    expect(verified).toMatchObject({ damage: [], liveDaysReplayed: days });
    expect(await store.publisher.failedDays()).toEqual([]);
    const counts = { moments, days, requests: answers, retries, messages: messages.length, events: events.length };
    if (process.env.TAKEOVER_COUNTS) writeFileSync(process.env.TAKEOVER_COUNTS, JSON.stringify(counts));
  },
  120_000 + 60_000 * KILLS,
);
