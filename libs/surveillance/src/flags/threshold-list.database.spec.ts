import { afterAll, expect, it } from '@jest/globals';
import { actor, closeStores, newStore } from '#test/database';
import { adoptThresholds, listThresholds } from '../index.js';

afterAll(closeStores);

it("gives as in force the present month's value, and says which months have another", async () => {
  const store = await newStore();
  async function adopt(leastInstances, from) {
    await adoptThresholds(store, { thresholds: { leastInstances }, from }, 'a trial', actor);
    const { value, periods } = (await listThresholds(store)).thresholds.find(({ name }) => name === 'leastInstances')!;
    return [value, periods.map((period) => `${period.from} ${period.value}`)];
  }
  expect(await adopt(7, '2006-04')).toEqual([7, ['null 5', '2006-04 7']]);
  expect(await adopt(9, '2099-01')).toEqual([7, ['null 5', '2006-04 7', '2099-01 9']]);
  expect(await adopt(8, '2007-01')).toEqual([8, ['null 5', '2006-04 7', '2007-01 8']]);
  expect(await adopt(6, null)).toEqual([6, ['null 6']]);
});
