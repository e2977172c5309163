import { afterAll, expect, it } from '@jest/globals';
import { readPilotReport } from '#report';
import { clockAt } from '#test/clock';
import { closeStores, replay } from '#test/database';
import { flowFile } from '#test/files';
import { aim, at, order, response } from '#test/flows';
import { succeed, until } from '#test/gavel';
import { auctionRow, bustRow, recorded, tradeRow } from '#test/record';
import { live, serve, stopServers } from '#test/server';

afterAll(() => stopServers().then(closeStores));

it("counts a feed of the exchange's record as it comes, executes nothing, and takes a bust after the day is sealed", async () => {
  const clock = clockAt(at(5000));
  const server = await serve({ env: clock.env });
  const [feed, analyst, member] = [
    await server.as('feed'),
    await server.as('analyst'),
    await server.as('member', 'BRK'),
  ];
  const send = (...rows) => feed.send(rows.flat().map(live));
  const contracts = (wanted) =>
    until(async () => (await analyst.call('GET', '/v1/reports/2006-03')).json.items?.[6].numerator === wanted);

  const refused = order(0, 'no', 'buy', 1, '1.00', { refused: 'too late' });
  const acks = await send(
    recorded(refused, aim(0, 'A', 'buy', 20, { stopPrice: '1.14' }), response(0, 'r', 'A', 'MMA', '1.13', 12)),
  );
  expect(acks.flatMap(({ events }) => events)).toEqual([]);
  await expect(send(auctionRow(0, 'A', 4000))).rejects.toThrow('startedAt: is missing');
  await expect(member.send(live(order(0, 'o', 'buy', 1)))).rejects.toThrow('does not trade here');
  await send(tradeRow(0, 'T1', 'A', 'r', 12, '1.13'), auctionRow(0, 'A', 4000, { startedAt: at(1000) }));
  await contracts(12);
  await send(tradeRow(0, 'T2', 'A', 'contra:A', 8, '1.14'), bustRow(undefined, 'T1', { price: '1.13', qty: 2 }));
  await contracts(10);
  expect(await analyst.get('/v1/auctions')).toMatchObject([
    { source: 'record', elapsedMs: 3000, contracts: 10, responders: 1 },
  ]);
  expect((await analyst.get('/v1/auctions/XYZ/2006-03-01/A')).fills).toHaveLength(2);

  await stopServers();
  const env = { DATABASE_URL: server.store.url };
  await succeed(['resume'], env);
  await replay(server.store, flowFile([bustRow(at(0, 2), 'T2')]));
  expect(await readPilotReport(server.store, '2006-03')).toMatchObject({
    items: { 2: { denominator: 1 }, 6: { numerator: 2 } },
    basis: { source: 'record', blockers: [] },
  });
  expect(await succeed(['verify', '--replay'], env)).toContain('whole');
});
