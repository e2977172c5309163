import { afterEach, describe, expect, it } from '@jest/globals';
import { PATTERNS } from '#base';
import { auction, gaming, monthFile, oneLot, scenes } from '#test/conduct';
import { closeStores, newStore, replay } from '#test/database';
import { flowFile } from '#test/files';
import { at, maker, market, order, response, settings } from '#test/flows';
import { affiliate, exposed, likeAuctions, pieces, spoof, steadily, widened } from '#test/ploys';
import { amountsOf, listFlags, noticesFor, profileGroup, readFlag } from '../index.js';

afterEach(closeStores);

async function replayed(...paths) {
  const store = await newStore();
  await replay(store, ...paths);
  return store;
}

async function flagsIn(store, month?) {
  return (await listFlags(store, { month })).map(({ pattern, group }) => `${pattern} ${group}`).sort();
}

describe('evidence', () => {
  it('gives the counts, the chance, the timing, the harm and every instance', async () => {
    // Auctions that run their time improve 20 contracts by 5 cents; the gamed ones by the stop's 1.
    const fullTerm = scenes(3, (ms, n) => [auction(ms, n), response(ms + 900, `r${n}`, `a${n}`, 'MMA', '1.10', 20)], {
      from: 50,
    });
    const store = await replayed(monthFile([...scenes(20, gaming('BAD')), ...fullTerm]));
    const [{ id }] = (await listFlags(store, {})) as any;
    const { evidence, rule, status } = await readFlag(store, id);

    expect([rule, status]).toEqual(['6.74A.02', 'open']);
    expect(evidence).toMatchObject({
      sentence: expect.stringMatching(
        /^BAD ended other groups' AIM auctions early 20 times with orders\. It sent such orders into 20 auctions, .* would give 0\.$/,
      ),
      ...{ observed: 20, expected: 0, pValue: Number((0.2 ** 20).toPrecision(3)), instanceCount: 20 },
      harm: { dollars: (20 * 20 * 0.04 * 100).toFixed(2), measure: 'improvement lost' },
      detector: { version: '2', settings: { leastInstances: 5 } },
    });
    expect(evidence.timing.map(({ count }) => count)).toEqual([20, 0, 0, 0, 0, 0]);
    expect(evidence.instances[0]).toMatchObject({
      auction: 'XYZ/2006-03-01/a0',
      elapsedMs: 400,
      harm: '80.00',
      messages: ['1:7', '1:8'],
    });
  });

  it("measures harm against the class's own auctions, with an interval and with who bore it", async () => {
    // XYZ's like auctions improve by 4, 5 and 6 cents, and ABC's by 1. The gamed ones, in XYZ, get 1.
    const improved = (price, n) => [
      auction(n * 60_000, n, { firm: 'OTH' }),
      response(n * 60_000 + 900, `r${n}`, `a${n}`, 'MMA', price, 20),
    ];
    const inAbc = (rows) => JSON.parse(JSON.stringify(rows).replaceAll('XYZ', 'ABC'));
    const store = await replayed(
      monthFile([
        ...inAbc([...market(1e6), ...scenes(30, auction)].filter(({ type }) => type !== 'firm')),
        ...['MMA', 'MMB', 'MMC'].map((firm) => maker(firm, { appointments: ['XYZ', 'ABC'] })),
        ...scenes(20, (ms, n) => [auction(ms, n, { account: `C${n % 2}` }), oneLot(ms + 400, `x${n}`, 'BAD')]),
        ...['1.11', '1.10', '1.09'].flatMap((price, n) => improved(price, 50 + n)),
      ]),
    );
    const { evidence } = await readFlag(store, (await listFlags(store, {}))[0]!.id);
    // A cent's deviation on 20 lots of 20, and on the mean of three; Student's t for two degrees of freedom.
    const reach = 4.302653 * Math.sqrt(20 * 20 ** 2 + 400 ** 2 / 3);
    expect(evidence.harm).toMatchObject({
      ...{ dollars: '1600.00', low: (1600 - reach).toFixed(2), high: (1600 + reach).toFixed(2) },
      borneBy: [{ firm: 'INI', who: 'Its orders, for 2 accounts', instances: 20, dollars: '1600.00' }],
    });
    expect(evidence.instances[1]!.borneBy).toBe("INI's order for account C1");
  });

  it('gives a gain as it is, and a rejected order neither harm nor premium', async () => {
    const generous = (ms, n) => [auction(ms, n, { stopPrice: '1.09' }), oneLot(ms + 400, `x${n}`, 'BAD')];
    const store = await replayed(
      monthFile([...scenes(20, generous), ...likeAuctions(3), auction(5_000_000, 'm', { contraFirm: 'MMA' })]),
    );
    const [[ending], [solicited]] = (await Promise.all(
      (['early_termination', 'solicited_market_maker'] as const).map((pattern) => listFlags(store, { pattern })),
    )) as any;
    expect(ending.evidence.harm.dollars).toBe('-400.00');
    expect(amountsOf(solicited.evidence)).toEqual({});
    expect(solicited.evidence.firms).toEqual(['INI', 'MMA']);
  });

  it('names every firm that took part, and those that stayed away', async () => {
    const store = await replayed(
      monthFile([
        ...[affiliate('SIS', 'MMA'), maker('MMB', { group: 'BIG' })],
        ...scenes(20, widened('SIS'), { apartMs: 180_000 }),
        ...likeAuctions(),
      ]),
    );
    const evidenceOf = async (pattern) =>
      (await readFlag(store, (await listFlags(store, { pattern }))[0]!.id)).evidence;
    const [widening, unanswered] = [await evidenceOf('quote_manipulation'), await evidenceOf('uncontested_auctions')];
    expect(widening.parties).toEqual([
      { firm: 'MMA', did: 'Widened its quote', instances: 20 },
      { firm: 'SIS', did: 'Started the auction', instances: 20 },
    ]);
    // At the old offer of 1.10, like auctions would have paid 1.05. These paid 1.14.
    expect(widening.instances[0]).toMatchObject({
      what: expect.stringMatching(/60.000 s before .* back 35.000 s after/),
      harm: '180.00',
    });
    expect(widening.instances[0]!.messages).toHaveLength(3);
    expect(unanswered.parties).toContainEqual({
      firm: 'MMB',
      did: 'Stayed away: responded to 0 where 20 were expected',
      instances: 20,
    });
    expect(unanswered.tests[0]!.picture!.rows).toEqual([{ label: 'BIG', values: [0, 20] }]);
    expect(await listFlags(store, { search: 'SIS' })).toHaveLength(2);
  });

  it('gives what a spoof gained as the loss of the other side', async () => {
    const store = await replayed(monthFile([...scenes(3, spoof()), ...likeAuctions(3)]));
    // Like auctions better a bid of 1.00 by 5 cents. These sold at 1.11.
    expect((await listFlags(store, {}))[0]!.evidence).toMatchObject({
      harm: { measure: 'price moved', dollars: '360.00', borneBy: [{ who: 'The other side of its orders' }] },
      tests: [{ picture: { rows: [0, 1, 2].map((n) => ({ label: `b${n}`, values: [-2, 6] })) } }],
    });
  });

  it("puts soliciting a market maker's affiliate at low priority", async () => {
    const firms = [{ ...maker('MMA', { group: 'G' }), ts: at(2) }, affiliate('SIS', 'G')];
    const store = await replayed(monthFile([...firms, ...scenes(5, (ms, n) => auction(ms, n, { contraFirm: 'SIS' }))]));
    expect(await listFlags(store, {})).toMatchObject([{ pattern: 'solicited_market_maker', priority: 'low' }]);
  });

  it('values split orders by the contracts gained over one order', async () => {
    const [flag] = await listFlags(
      await replayed(
        monthFile(
          scenes(
            10,
            pieces(() => ({})),
          ),
        ),
      ),
      {},
    );
    expect(flag!.evidence).toMatchObject({
      sentence: expect.stringContaining('6 contracts more'),
      premium: '684.00',
      harm: { measure: 'not measured' },
    });
  });

  it('lists who was shown leaked orders', async () => {
    const [flag] = await listFlags(
      await replayed(monthFile([settings({ sal: true }), ...scenes(20, exposed([400]))])),
      {},
    );
    expect(flag!.evidence.shown.map(({ group }) => group)).toEqual(['BRK', 'MMA', 'MMB', 'MMC']);
  });

  it('adds up three thin months, and does not let a flagged month carry the next', async () => {
    const thin = await replayed(
      ...['2006-01', '2006-02', '2006-03'].map((month) => monthFile(scenes(2, gaming('BAD')), month)),
    );
    expect(
      (await listFlags(thin, {})).map(({ month, evidence }) => [month, evidence.months.length, evidence.instanceCount]),
    ).toEqual([['2006-03', 3, 6]]);

    const once = await replayed(monthFile(scenes(20, gaming('BAD')), '2006-02'), monthFile(scenes(2, gaming('BAD'))));
    expect([await flagsIn(once, '2006-02'), await flagsIn(once, '2006-03')]).toEqual([['early_termination BAD'], []]);
  });

  it('says what the detectors could not see', async () => {
    const store = await replayed(monthFile(scenes(3, (ms, n) => auction(ms, n))));
    const notices = (await noticesFor(store, ['2006-03'])).join('\n');
    expect(notices).toMatch(/order_splitting: 3 of 3 AIM orders had no account/);
    expect(notices).toMatch(/self_termination.*3 of 3 orders came from firms that no firm message declares/);
    expect(await noticesFor(await replayed(flowFile([order(0, 'o', 'buy', 1, '1.00')])), ['2006-03'])).toContainEqual(
      expect.stringContaining('no auction ran'),
    );
  });

  it('profiles a group that is not flagged, beside its peers', async () => {
    const busy = scenes(
      30,
      steadily((ms, id) => oneLot(ms, id, 'BIG')),
      { from: 40 },
    );
    const profile = await profileGroup(
      await replayed(monthFile([...scenes(20, gaming('BAD')), ...busy])),
      'BIG',
      '2006-03',
    );
    expect(profile.flags).toEqual([]);
    expect(profile.activity).toContainEqual(
      expect.objectContaining({ name: "Other groups' auctions ended early", count: 30, rank: 1, total: 50 }),
    );
    expect(profile.tests[0]).toMatchObject({ observed: 30, expected: 30, flagged: false, peers: { observed: 20 } });
  });

  it('says why a group that is far beyond chance was not flagged', async () => {
    const store = await replayed(
      monthFile([
        ...scenes(60, (ms, n) => [oneLot(ms - 400, `x${n}`, 'NEWS'), ...gaming('NEWS')(ms, n)]),
        ...scenes(2, spoof(), { from: 70 }),
      ]),
    );
    const [news, spoofer] = [await profileGroup(store, 'NEWS', '2006-03'), await profileGroup(store, 'INI', '2006-03')];
    expect(news.tests[0]!.pValue).toBeLessThan(1e-12);
    expect(news.tests[0]!.whyNot).toMatch(
      /beyond chance, but it was about as active just before the auctions \(60 times\)/,
    );
    expect(spoofer.tests).toContainEqual(
      expect.objectContaining({ pattern: 'spoofing', whyNot: 'It has 2, and leastSpoofs is 3.' }),
    );
    for (const { tests, untested } of [news, spoofer]) {
      expect(tests.filter(({ whyNot }) => !whyNot)).toEqual([]);
      expect(new Set([...tests, ...untested].map(({ pattern }) => pattern))).toEqual(new Set(PATTERNS));
    }
  });
});
