import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { flagsInAuction, listFlags, readFlag } from '#surveillance';
import { auction, gaming, monthFile, scenes } from '#test/conduct';
import { closeStores, newStore, replay, withdraw } from '#test/database';
import { flowFile } from '#test/files';
import { at, HIGH_CALL, order } from '#test/flows';
import { ahead, likeAuctions, roundTrip, spoof, widened } from '#test/ploys';
import { findAuction, tellStory, type StoryFlag } from './index.js';

let store;

beforeAll(async () => {
  store = await newStore();
  const rows = [
    ...scenes(12, widened('MMA'), { apartMs: 200_000 }),
    ...scenes(12, gaming('END'), { from: 50 }),
    ...scenes(12, spoof(), { from: 70 }),
    ...scenes(12, roundTrip('TWO'), { from: 90 }),
    ...scenes(12, ahead([-400]), { from: 110 }),
    ...likeAuctions(),
  ];
  await replay(store, monthFile(rows));
});
afterAll(closeStores);

async function tell(ref, flag?) {
  const found = await findAuction(store, ref);
  return tellStory(store, found, await flagsInAuction(store, found, flag));
}

const markedIn = (story, id) => story.moments.filter(({ flags, notable }) => notable && flags.includes(id));

it("marks every message of a flag's instance, with the flag asked for or not", async () => {
  const flags = await listFlags(store, {});
  expect(flags.map(({ pattern }) => pattern)).toEqual(
    expect.arrayContaining(['quote_manipulation', 'early_termination', 'spoofing', 'not_bona_fide', 'front_running']),
  );
  for (const { id } of flags) {
    const { instances } = (await readFlag(store, id)).evidence;
    const ref = instances.at(-1)!.auction;
    const named = new Set(instances.filter((one) => one.auction === ref).flatMap(({ messages }) => messages));
    for (const story of [await tell(ref, id), await tell(ref)]) {
      expect(
        markedIn(story, id)
          .map(({ message }) => message)
          .sort(),
      ).toEqual([...named].sort());
      expect(story.flags.find((one) => one.id === id)!.instances.at(-1)!.what).toBe(instances.at(-1)!.what);
    }
  }
});

it('has the quote that left and the quote that came back, and the prices between them', async () => {
  const [{ id }] = (await listFlags(store, { pattern: 'quote_manipulation' })) as any;
  const story = await tell('a3', id);
  expect(markedIn(story, id).map(({ elapsedMs, market }) => [elapsedMs, market.nationalAsk])).toEqual([
    [-60_000, '1.15'],
    [0, '1.15'],
    [35_000, '1.10'],
  ]);
  expect(story.prices.map(({ elapsedMs, nationalAsk }) => [elapsedMs, nationalAsk])).toEqual([
    [-69_500, '1.10'],
    [-60_000, '1.15'],
    [35_000, '1.10'],
    [36_000, '1.15'],
    [44_500, '1.15'],
  ]);
});

it('refuses a flag that does not exist, and says when one has nothing in the auction', async () => {
  await expect(tell('a3', 'nothing')).rejects.toThrow('There is no flag "nothing".');
  const [{ id }] = (await listFlags(store, { pattern: 'spoofing' })) as any;
  const story = await tell('a3', id);
  expect(story.notes).toEqual([`Flag ${id} now has no instance in this auction.`]);
  expect(story.flags.map(({ marked }) => marked)).toEqual([true, ...story.flags.slice(1).map(() => false)]);
  expect(story.moments.flatMap(({ flags }) => flags)).toEqual([]);
});

it('finds a flag that was raised two months after the auction', async () => {
  const thin = await newStore();
  await replay(thin, ...['2006-01', '2006-02', '2006-03'].map((month) => monthFile(scenes(2, gaming('END')), month)));
  const flags = await flagsInAuction(thin, { class: 'XYZ', day: '2006-01-01', auction: 'a0' });
  expect(flags).toMatchObject([{ id: expect.stringMatching(/^2006-03/), instances: [{ firm: 'END' }] }]);
});

it('brings in a message of another series, another day or a withdrawn file', async () => {
  const other = await newStore();
  const far = [order(5, 'near', 'buy', 1, '0.05', { series: HIGH_CALL }), auction(60_000, 0)];
  await replay(other, monthFile([...far, order(0, 'next', 'buy', 1, '0.05', { ts: at(0, 2) })]));
  await replay(other, flowFile([order(61_000, 'gone', 'buy', 1, '0.05')], 'gone.jsonl'));
  await withdraw(other, 2);
  const instances = [{ firm: 'BRK', what: 'Synthetic', messages: ['1:9', '2:1', '1:7', '1:999'] }];
  const flag: StoryFlag = {
    id: 'F',
    pattern: 'spoofing',
    group: 'BRK',
    status: 'open',
    supported: true,
    marked: true,
    instances,
  };
  const story = await tellStory(other, await findAuction(other, 'a0'), [flag]);
  expect(markedIn(story, 'F').map(({ elsewhere, what }) => [elsewhere, what])).toEqual([
    [false, `Order near to buy 1 in ${HIGH_CALL} at 0.05, customer; booked 1`],
    [true, 'Order gone to buy 1 at 0.05, customer; from a file that has since been withdrawn'],
    [true, 'Order next to buy 1 at 0.05, customer'],
  ]);
  expect(story.notes).toEqual(['Message 1:999, which flag F names, is not in the record.']);
});
