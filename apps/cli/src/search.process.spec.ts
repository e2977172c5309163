import { afterAll, expect, it } from '@jest/globals';
import { auction, monthFile, scenes } from '#test/conduct';
import { closeStores, newStore, replay } from '#test/database';
import { gavel, succeed } from '#test/gavel';

afterAll(closeStores);

it('looks things up from the command line, as text, JSON and CSV', async () => {
  const store = await newStore();
  await replay(store, monthFile(scenes(25, (ms, n) => auction(ms, n, { account: '=SUM(1)' }))));
  const env = { DATABASE_URL: store.url };
  const [hits, life, firm, trades, refusal] = await Promise.all([
    succeed(['search', 'xyz', '3/18/06', '50', 'c', '--json'], env),
    succeed(['order', 'A3'], env),
    succeed(['firm', 'ini', '--json'], env),
    succeed(['account', '=sum(1)', '--list', 'orders', '--csv'], env),
    gavel(['account', 'nobody', '--csv'], env),
  ]);
  expect(JSON.parse(hits)).toMatchObject([{ kind: 'series', name: 'XYZ060318C00050000' }]);
  expect(life).toMatch(/^XYZ\/2006-03-01\/a3\n[^]*Outcome +20 filled\./);
  expect(JSON.parse(firm).lists.auctions).toMatchObject({ total: 25, items: { length: 20 } });
  expect(trades.split('\n').filter((line) => line.includes(",'=SUM(1),"))).toHaveLength(25);
  expect(refusal).toEqual({ status: 2, stdout: '', stderr: 'gavel: No account "nobody" is in the current record.\n' });
});
