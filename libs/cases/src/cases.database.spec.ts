import { afterEach, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import {
  flagsAwaiting,
  liftSuppression,
  listFlags,
  listSuppressions,
  noticesFor,
  readFlag,
  reviewFlag,
  suppress,
} from '#surveillance';
import { caseOn, FINDING, flaggedMonth, inDays } from '#test/cases';
import { gaming, monthFile, scenes } from '#test/conduct';
import { actor, closeStores, person, quiet, replay, storeTemplate, tamper, withdraw } from '#test/database';
import { at } from '#test/flows';
import { changeCase, groupPast, listCases, openCase, readCase, teamFigures } from './index.js';

let copy, store;
beforeAll(async () => {
  copy = await storeTemplate(flaggedMonth);
});
beforeEach(async () => {
  store = await copy();
});
afterEach(closeStores);

const moreInstances = () => replay(store, monthFile(scenes(3, gaming('BAD'), { from: 30 })));
const july = (rows: object[] = [], firm = 'BAD') =>
  replay(store, monthFile([...rows, ...scenes(20, gaming(firm))], '2006-07'));
const julyFlag = async () => (await listFlags(store, { month: '2006-07' }))[0]!;
const review = (flagId, who, action, note = 'why') => reviewFlag(store, { flagId, action, actor: person(who), note });
const statusOf = async (id) => (await readFlag(store, id)).status;

describe('a case', () => {
  it('gathers a flag, a finding and an auction, and takes its flag to a referral and a result', async () => {
    const { id, name, act, refer, read } = await caseOn(store, { due: inDays(5) });
    expect(await readFlag(store, id)).toMatchObject({ case: name, status: 'in_review', owner: 'analyst' });
    await act('analyst', 'add', {
      items: [
        { kind: 'finding', ref: FINDING },
        { kind: 'auction', ref: 'a3' },
      ],
    });
    await act('analyst', 'change', { owner: 'second', due: null });
    expect((await readFlag(store, id)).owner).toBe('second');
    await refer();
    expect(await flagsAwaiting(store, '2006-03')).toEqual([]);
    await act('supervisor', 'result', { note: 'Fined' });
    const found = await read();
    expect(found).toMatchObject({
      name: 'C-1',
      status: 'closed',
      outcome: 'referral',
      result: 'Fined',
      groups: ['BAD'],
      flags: [{ status: 'referred' }],
    });
    expect(found.history.map(({ what }) => what)).toEqual([
      `opened with flag ${id}`,
      `added finding ${FINDING} and auction XYZ/2006-03-01/a3`,
      'assigned to second and due date removed',
      ...['escalated', 'referred', 'result recorded'],
    ]);
    await expect(act('supervisor', 'reopen', { note: 'x' })).rejects.toThrow('A referral stands');
    expect((await store.verify(null, quiet)).damage).toEqual([]);
  });

  it('is opened by a tip with no flag, and by surveillance only with something to hold', async () => {
    await expect(openCase(store, { title: 'Nothing' }, actor)).rejects.toThrow('unless it comes from a tip');
    const name = await openCase(store, { title: ' A\ncall ', origin: 'tip', group: 'bad', owner: null }, actor);
    expect(await readCase(store, name)).toMatchObject({
      title: 'A call',
      origin: 'tip',
      groups: ['BAD'],
      owner: null,
      items: [],
    });
  });

  it('refuses what its state, the role or the input does not allow, and stores none of it', async () => {
    const { id, act, read } = await caseOn(store);
    const refusals = [
      ['supervisor', 'refer', {}, 'Cannot refer a case that is open. It must be escalated.'],
      ['analyst', 'escalate', {}, 'A reason is needed to escalate a case'],
      ['analyst', 'note', { note: ' ' }, 'cannot be blank'],
      ['analyst', 'close', { outcome: 'caution', note: 'x' }, 'A caution needs the role supervisor'],
      ['analyst', 'change', { due: inDays(-2) }, 'cannot be in the past'],
      ['analyst', 'change', { owner: 'analyst' }, 'how the case stands already'],
      ['other', 'change', { owner: 'other' }, 'The case belongs to analyst'],
      ['analyst', 'add', { items: [{ kind: 'flag', ref: id }] }, 'already holds'],
      [
        'analyst',
        'add',
        {
          items: [
            { kind: 'auction', ref: 'a1' },
            { kind: 'finding', ref: 'XYZ/2006-03-01/a1' },
          ],
        },
        'has no finding',
      ],
      ['analyst', 'remove', { items: [{ kind: 'auction', ref: id }], note: 'x' }, 'holds no auction'],
      ['analyst', 'change', { group: 'B AD' }, 'The record has no firm or group "B AD"'],
      ['analyst', 'detach', { file: 1, note: 'x' }, 'has no attachment 1'],
    ] as const;
    for (const [who, action, fields, why] of refusals) await expect(act(who, action, fields)).rejects.toThrow(why);
    await expect(caseOn(store)).rejects.toThrow('is in case C-1');
    expect(await listCases(store)).toHaveLength(1);
    expect(await read()).toMatchObject({ version: 1, flags: [{ version: 2 }] });
    await expect(readCase(store, 'C-1 OR true')).rejects.toThrow('There is no case');
  });

  it('needs a second person to refer it, for the case and for each flag', async () => {
    const [{ id }] = (await listFlags(store, {})) as any;
    await review(id, 'head', 'start');
    await review(id, 'head', 'escalate');
    const { act } = await caseOn(store);
    await act('supervisor', 'escalate', { note: 'x' });
    await expect(act('analyst', 'refer')).rejects.toThrow('needs the role supervisor');
    await expect(act('supervisor', 'refer')).rejects.toThrow('This case was escalated by supervisor');
    await expect(act('head', 'refer')).rejects.toThrow(`Flag ${id} was escalated by head`);
    await review(id, 'analyst', 'reopen');
    await expect(act('head', 'refer')).rejects.toThrow('has come back for review');
  });

  it('lets one of two people decide, and tells the other what happened', async () => {
    const { act } = await caseOn(store);
    const outcomes = await Promise.allSettled(
      ['one', 'two'].map((who) => act(who, 'close', { outcome: 'no_action', note: who, seen: 1 })),
    );
    expect(outcomes.flatMap((one: any) => one.reason?.message ?? [])).toEqual([
      expect.stringMatching(/version 2, not 1 \(closed with the outcome: no action, by (one|two)\)/),
    ]);
  });

  it.each([
    ['no_action', 'dismissed'],
    ['caution', 'cautioned'],
  ])('closed with %s marks its flags, and reopening undoes only that', async (outcome, status) => {
    await july();
    const { id, act } = await caseOn(store);
    const other = (await julyFlag()).id;
    await act('analyst', 'add', { items: [{ kind: 'flag', ref: other }] });
    await review(other, 'analyst', 'dismiss');
    await act('supervisor', 'close', { outcome, note: 'x' });
    expect([await statusOf(id), await statusOf(other)]).toEqual([status, 'dismissed']);
    await act('supervisor', 'reopen', { note: 'a new reply' });
    expect([await statusOf(id), await statusOf(other)]).toEqual(['in_review', 'dismissed']);
  });

  it('takes over a flag that was referred by itself, so that its result can be recorded', async () => {
    const [{ id }] = (await listFlags(store, {})) as any;
    for (const [who, action] of [
      ['a', 'start'],
      ['a', 'escalate'],
      ['b', 'refer'],
    ])
      await review(id, who, action);
    const { act, read } = await caseOn(store);
    await act('supervisor', 'result', { note: 'Censured' });
    expect(await read()).toMatchObject({ outcome: 'referral', result: 'Censured', flags: [{ status: 'referred' }] });
    expect(await (await caseOn(store)).read()).toMatchObject({ status: 'open', flags: [{ case: 'C-1' }] });
  });

  it('keeps what it held when the data is withdrawn, and cannot then accuse anyone', async () => {
    const { id, act, read } = await caseOn(store);
    await act('analyst', 'add', { items: [{ kind: 'finding', ref: FINDING }] });
    await withdraw(store, 1);
    expect(await read()).toMatchObject({
      items: [{ summary: expect.stringContaining('BAD') }, {}],
      gone: [{ kind: 'finding', ref: FINDING }],
      history: [{}, {}, { what: `flag ${id}: no longer supported`, by: null }],
    });
    await expect(act('analyst', 'escalate', { note: 'x' })).rejects.toThrow('rests on nothing');
    await expect(act('supervisor', 'close', { outcome: 'caution', note: 'x' })).rejects.toThrow('rests on nothing');
    await act('analyst', 'close', { outcome: 'no_action', note: 'bad data' });
  });
});

describe('new evidence', () => {
  it('joins an open case, so that a decision made without it is refused', async () => {
    const { id, name, act, read } = await caseOn(store);
    await moreInstances();
    await july();
    await expect(act('analyst', 'close', { outcome: 'no_action', note: 'x', seen: 1 })).rejects.toThrow(
      `flag ${id}: evidence updated, by the detectors`,
    );
    expect(await julyFlag()).toMatchObject({ case: name, owner: 'analyst', status: 'open' });
    expect((await read()).items.map(({ month }) => month)).toEqual(['2006-03', '2006-07']);
  });

  it("stays out of another group's case, and of one that it was taken out of", async () => {
    const { id, act, read } = await caseOn(store, { group: 'BAD' });
    await act('analyst', 'remove', { items: [{ kind: 'flag', ref: id }], note: 'another matter' });
    await moreInstances();
    await july([], 'OTHER');
    expect((await read()).items).toEqual([]);
    expect((await listFlags(store, {})).map((flag) => flag.case)).toEqual([null, null]);
  });

  it('leaves a referral standing, and a later flag comes to the queue with that past', async () => {
    const { id, name, refer, read } = await caseOn(store);
    await refer();
    await moreInstances();
    expect(await readFlag(store, id)).toMatchObject({ status: 'referred', evidence: { instanceCount: 23 } });
    expect(await read()).toMatchObject({ status: 'referred' });
    expect((await read()).history.at(-1)!.note).toBe('3 new instances since it was referred; now 23 instances');
    await july();
    expect(await flagsAwaiting(store, '2006-07')).toMatchObject([
      { case: null, earlier: { referred: 1, dismissed: 0 } },
    ]);
    expect((await readFlag(store, id)).earlier.referred).toBe(0);
    expect(await groupPast(store, 'BAD')).toMatchObject({
      flags: [{ month: '2006-07' }, { id }],
      cases: [{ name, outcome: 'referral' }],
    });
  });

  it('reopens the flag of a closed case, and leaves the case closed', async () => {
    const { id, act, read } = await caseOn(store);
    await act('supervisor', 'close', { outcome: 'caution', note: 'x' });
    await moreInstances();
    expect(await readFlag(store, id)).toMatchObject({ status: 'open', case: null });
    expect((await read()).status).toBe('closed');
    await caseOn(store);
    await act('supervisor', 'reopen', { note: 'x' });
    expect((await read()).items).toEqual([]);
    expect((await readFlag(store, id)).case).toBe('C-2');
  });
});

it("a group's past follows its firm into a group with another name", async () => {
  const { id, name } = await caseOn(store);
  await july([{ ts: at(0), type: 'firm', firm: 'BAD', group: 'RENAMED' }]);
  expect(await groupPast(store, 'renamed')).toMatchObject({
    group: 'RENAMED',
    flags: [{ group: 'RENAMED' }, { id }],
    cases: [{ name }],
  });
  expect(await groupPast(store, 'INI')).toMatchObject({ flags: [], cases: [] });
});

describe('a suppression', () => {
  const hide = (more = {}) =>
    suppress(store, {
      pattern: 'early_termination',
      group: 'bad',
      class: null,
      until: inDays(30),
      reason: 'a hedger',
      actor,
      ...more,
    });
  const hidden = async () => (await listFlags(store, { suppressed: true })).map(({ month }) => month).sort();

  it("hides its group's pattern in any month, and says how much", async () => {
    await hide();
    await july();
    expect(await hidden()).toEqual(['2006-03', '2006-07']);
    expect(await flagsAwaiting(store, '2006-03')).toEqual([]);
    expect(await listSuppressions(store)).toMatchObject([{ group: 'BAD', state: 'in_force', flags: 2, instances: 40 }]);
    expect(await noticesFor(store, ['2006-03'])).toContain('2006-03: 1 flag with 20 instances is suppressed.');
    await review((await julyFlag()).id, 'analyst', 'start');
    expect(await hidden()).toEqual(['2006-03']);
  });

  it('keeps a dismissed flag out of the queue when new instances reopen it, until it is assigned', async () => {
    const [{ id }] = (await listFlags(store, {})) as any;
    for (const action of ['start', 'dismiss']) await review(id, 'analyst', action);
    await hide();
    await moreInstances();
    expect(await hidden()).toEqual(['2006-03']);
    await reviewFlag(store, { flagId: id, action: 'assign', owner: 'analyst', actor: person('analyst') });
    expect(await hidden()).toEqual([]);
  });

  it('hides no other pattern, group or class', async () => {
    for (const other of [{ pattern: 'spoofing' }, { group: 'INI' }, { class: 'ZED' }]) await hide(other);
    expect(await hidden()).toEqual([]);
    await hide({ class: 'XYZ' });
    expect(await hidden()).toEqual(['2006-03']);
  });

  it('gives back what it hid when it ends, or is lifted', async () => {
    await hide();
    await tamper(store, `UPDATE suppressions SET until = '${inDays(-1)}'`);
    expect(await hidden()).toEqual([]);
    await liftSuppression(store, await hide(), 'no longer', actor);
    expect(await listSuppressions(store)).toMatchObject([{ state: 'lifted', flags: 0 }, { state: 'ended' }]);
    await expect(liftSuppression(store, 2, 'again', actor)).rejects.toThrow('already lifted by tester');
  });

  it('needs a reason and an end within a year, and is not made twice', async () => {
    await hide();
    for (const [more, why] of [
      [{ reason: ' ' }, 'blank'],
      [{ until: inDays(-2) }, 'between today'],
      [{ until: inDays(368) }, 'between today'],
      [{ until: inDays(9) }, 'already hides'],
      [{ pattern: 'own_none' }, 'no detector'],
      [{ group: 'BADD' }, 'no firm or group'],
      [{ class: 'XYZZ' }, 'no class XYZZ'],
    ] as const)
      await expect(hide(more)).rejects.toThrow(why);
  });
});

it("gives the team's open cases by age, time to close, and each pattern's dismissed share", async () => {
  await july();
  await replay(store, monthFile(scenes(20, gaming('THIRD')), '2006-11'));
  const { act } = await caseOn(store);
  await act('analyst', 'close', { outcome: 'no_action', note: 'x' });
  const tip = (owner, more = {}) => openCase(store, { title: 'A tip', origin: 'tip', owner, ...more }, actor);
  for (const owner of ['one', 'one', 'one', null]) await tip(owner, { due: inDays(1) });
  const cautioned = await tip('one', { items: [{ kind: 'flag', ref: (await julyFlag()).id }] });
  await changeCase(store, cautioned, { action: 'close', outcome: 'caution', note: 'x' }, { actor, isSupervisor: true });
  const zone = "AT TIME ZONE 'America/Chicago'";
  await tamper(
    store,
    `UPDATE case_history SET at = (at ${zone} - make_interval(days => (ARRAY[10, 30, 31, 91, 0, 21])[case_id])) ${zone} WHERE version = 1;
     UPDATE case_history SET due = '${inDays(-1)}' WHERE case_id = 4`,
  );
  const figures = await teamFigures(store);
  expect(figures.owners).toEqual([
    { owner: 'one', byAge: [1, 1, 0, 1], cases: 3, overdue: 1, referred: 0, flags: 0 },
    { owner: null, byAge: [1, 0, 0, 0], cases: 1, overdue: 0, referred: 0, flags: 1 },
  ]);
  expect(figures.closing).toEqual({ cases: 2, medianDays: 15.5, longestDays: 21 });
  expect(figures.outcomes.map(({ medianDays }) => medianDays)).toEqual([10, 21, null]);
  expect(figures.patterns).toMatchObject([
    { pattern: 'early_termination', flags: 3, awaiting: 1, dismissed: 1, cautioned: 1, dismissedPercent: '50.0' },
  ]);
  expect(await teamFigures(store, { from: '2006-04', to: '2006-07' })).toMatchObject({
    flags: { flags: 1, dismissedPercent: '0.0' },
    closing: { cases: 0 },
  });
  expect((await listCases(store, { overdue: true })).map(({ name }) => name)).toEqual(['C-4']);
});
