import { expect, it } from '@jest/globals';
import { groupBy, InputError, PATTERNS } from '#base';
import { time } from '#test/flows';
import { SyntheticMonth } from '../index.js';

const TIMES = 4;
const plant = Object.fromEntries(PATTERNS.map((pattern) => [pattern, TIMES]));

function monthOf(recipe) {
  const month = new SyntheticMonth({ month: '2006-03', seed: 1, messages: 8000, plant, ...recipe }, time);
  const rows = Array.from(month.lines(), (line) => JSON.parse(line));
  const planted: any[] = month.planted;
  return { rows, planted, plants: planted.filter(({ optional }) => !optional) };
}

// Between them, these seeds pick every ploy. Each row names those that it adds.
it.each([
  [false, 1, ['round trips', 'never respond', 'same series', 'in one account', 'no appointment']],
  [false, 27, ['in COA', "an affiliate's one-lot responses", 'locks', 'both sides', 'ring of 3', 'house account']],
  [false, 3, ["widening before its affiliate's"]],
  [false, 8, ['responses at the quote']],
  [
    true,
    1,
    ["'s AIM auctions", 'its own AIM', 'slowly', 'in turn', 'circles', 'then following', 'minute before, then'],
  ],
  [true, 7, ['about three seconds', 'over five minutes', 'ring of 10', 'another series', 'another account']],
])('plants every pattern as often as asked (adaptive %s, seed %i)', (adaptive, seed, manners) => {
  const { plants } = monthOf({ adaptive, seed });
  expect(plants.map(({ pattern, planted }) => [pattern, planted])).toEqual(PATTERNS.map((pattern) => [pattern, TIMES]));
  expect(manners.filter((words) => !plants.some(({ how }) => how.includes(words)))).toEqual([]);
  const mayShare = ['solicited_market_maker', 'exposure_violation', 'mismarked_origin'];
  const apart = plants.filter(({ pattern }) => !mayShare.includes(pattern));
  expect(groupBy(apart, ({ group }) => group).size).toBe(apart.length);
});

it('takes a named abuser, and lists as second readings only the members of its ring that took a turn', () => {
  const recipe = { adaptive: true, plant: { uncontested_auctions: TIMES }, abusers: { uncontested_auctions: 'GRP1' } };
  const [first, ...others] = monthOf(recipe).planted;
  expect(first).toMatchObject({ pattern: 'uncontested_auctions', group: 'GRP1', planted: TIMES });
  expect(others).toEqual(others.map(({ group }) => ({ pattern: 'early_termination', group, optional: true })));
  expect(others.length).toBeGreaterThanOrEqual(TIMES);
  expect(others.length).toBeLessThan(10);
});

it('refuses an abuser that cannot carry its pattern', () => {
  expect(() => monthOf({ abusers: { quote_manipulation: 'BRK09' } })).toThrow(InputError);
});

it('marks every origin rightly in an honest month', () => {
  const { rows } = monthOf({ plant: {} });
  const appointments = new Map(rows.filter(({ type }) => type === 'firm').map((row) => [row.firm, row.appointments]));
  const orders = rows.filter(({ type }) => type === 'order');
  const ofMakers = orders.filter(({ origin }) => origin === 'market_maker');
  expect(ofMakers.length).toBeGreaterThan(0);
  expect(ofMakers.filter(({ firm, series }) => !appointments.get(firm)?.includes(series.slice(0, 5)))).toEqual([]);
  expect(orders.filter(({ account, origin }) => account.endsWith('HOUSE') !== (origin !== undefined))).toEqual([]);
});
