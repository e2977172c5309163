import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { closeStores, newStore, replay } from '#test/database';
import { fixture } from '#test/files';
import { gavel, succeed } from '#test/gavel';

let store;
beforeAll(async () => {
  store = await newStore();
  await replay(store, fixture('flows/small.jsonl'));
});
afterAll(closeStores);

describe('the command', () => {
  const args = ['what-if', '--month', '2006-03', '--set'];

  it("sets the figures side by side, and says that members' behaviour is held fixed", async () => {
    expect(await succeed([...args, 'aimMinSize=50'], { DATABASE_URL: store.url })).toMatch(
      /held fixed[^]* 1 +Small orders entered into AIM +[1-9]\d+ +0 +orders[^]*Who gains and loses/,
    );
  });

  it('takes a rulebook, whose timer replaces the one that a class states', async () => {
    const ask = async (...more) =>
      JSON.parse(await succeed(['what-if', '--month', '2006-03', '--json', ...more], { DATABASE_URL: store.url }));
    const [{ changed }, byTimer] = [
      await ask('--rulebook', '2017'),
      await ask('--set', 'aimMinMs=100', 'aimMaxMs=100'),
    ];
    expect(changed).not.toEqual([]);
    expect(changed).toEqual(byTimer.changed);
  });

  it.each([
    ['aimMinSise=5', /"aimMinSise" is not a class setting/],
    ['salMs=9000', /salMs: /],
    ['aimMinSize=', /aimMinSize: "" is not a whole number/],
    ['aimMaxMs=1000', /aimMinMs \d+ is above aimMaxMs 1000/],
  ])('refuses %s', async (value, message) => {
    expect(await gavel([...args, value], { DATABASE_URL: store.url })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
