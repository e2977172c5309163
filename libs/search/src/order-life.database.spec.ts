import { afterAll, expect, it } from '@jest/globals';
import { sumOf } from '#base';
import { presentMessage } from '#market';
import { closeStores, newStore, replay } from '#test/database';
import { flowFile } from '#test/files';
import { time } from '#test/flows';
import { randomFlow } from '#test/random-flow';
import { inClass } from '#test/record';
import fc from '#test/seeded';
import { listOrders, namedIn, readAccount, readOrder } from './index.js';

afterAll(closeStores);

it("accounts for every contract of any simulated order, and an account's fills are its orders'", async () => {
  const flows = fc.sample(randomFlow(2), Number(process.env.FUZZ_RUNS ?? 4));
  const rows = flows.flatMap((messages, n) =>
    inClass(
      `C${n}X`,
      messages.map((message) => ({
        ...presentMessage(message, time),
        ...(message.type === 'order' && { account: `${message.side} ${n}` }),
      })),
    ),
  );
  const store = await newStore();
  await replay(store, flowFile(rows));
  const lifeOf = (ref, message) => readOrder(store, { ...namedIn(ref)!, message });
  const fills = new Map<string, number[]>();
  for (const { ref, message } of await store.dataSource.query(
    "SELECT concat_ws('/', class, trading_day, id) AS ref, message FROM analysis.orders WHERE rejected IS NULL",
  )) {
    const { terms, filled, cancelled, lapsed, left, outcome, steps } = await lifeOf(ref, message);
    expect([ref, filled + cancelled + lapsed + left!]).toEqual([ref, terms!.qty]);
    expect([ref, outcome.includes('stood open')]).toEqual([ref, left! > 0]);
    const here = sumOf(steps, ({ trade, qty }) => (trade === null ? 0 : qty!));
    if (terms!.account !== null) fills.set(terms!.account, [...(fills.get(terms!.account) ?? []), here]);
  }
  expect(fills.size).toBeGreaterThan(0);
  for (const [account, each] of fills) {
    const { bought, sold } = await readAccount(store, { account });
    expect([account, bought + sold]).toEqual([account, sumOf(each, Number)]);
    const { rows: listed } = await listOrders(store, { account }, { limit: 1000 });
    expect(listed.filter(({ item }) => item.rejected === null)).toHaveLength(each.length);
  }
});
