import { describe, expect, it } from '@jest/globals';
import { weighingOf } from './by-like-auctions.js';
import { LikeAuctions } from './like-auctions.js';

/** Each list counts quiet, busy and crowded markets. */
async function weighed({ auctions, ended, quiet = false }) {
  const row = (initiator, act, counts) => ({ place: 'XYZ', group: 'BAD', act, mechanism: 'aim', initiator, counts });
  const rows = [
    row('INI', 'started', auctions),
    row('INI', 'ended', ended),
    row('OTH', 'started', [20_000, 0, 20_000]),
    row('OTH', 'ended', [200, 0, 1200]),
  ];
  const month = { alike: async (acts) => rows.filter(({ act }) => acts.includes(act)) } as any;
  const like = await LikeAuctions.read([month], { mechanism: 'aim', against: 'same size', quiet }, ['ended']);
  const [weighing] = weighingOf({ group: 'BAD', initiator: 'INI' }, like.compare(like.tally(like.acts), 'INI'));
  expect(weighing.pValue).toBeLessThan(1e-9);
  return weighing.doubt({ leastRatio: 1.5 } as any);
}

describe('an excess that is beyond chance in a large month', () => {
  it('is doubted if it is modest, and lies in crowded markets alone', async () => {
    expect(await weighed({ auctions: [5000, 0, 5000], ended: [50, 0, 550] })).toMatch(/only in busy markets/);
  });

  it('stands if quiet markets show it too, or if it is large', async () => {
    expect(await weighed({ auctions: [5000, 0, 5000], ended: [90, 0, 510] })).toBeNull();
    expect(await weighed({ auctions: [5000, 0, 5000], ended: [50, 0, 1100] })).toBeNull();
  });

  it("is doubted in quiet markets if hardly any of the initiator's auctions came in them", async () => {
    expect(await weighed({ auctions: [33, 0, 1900], ended: [12, 0, 114], quiet: true })).toMatch(/may be news/);
    expect(await weighed({ auctions: [33, 0, 300], ended: [12, 0, 18], quiet: true })).toBeNull();
  });
});
