import { describe, expect, it } from '@jest/globals';
import { groupBy } from '#base';
import { ALL_CLASSES } from '#market';
import { SyntheticMonth } from '#synthetic';
import { DaySummary } from '#tape';
import { time, toMessages } from '#test/flows';
import { findGaps } from './find-gaps.js';

const month = '2006-03';

function monthOf(seed, messages): any[] {
  const rows = Array.from(new SyntheticMonth({ month, seed, messages }, time).lines(), (line) => JSON.parse(line));
  return toMessages(rows)
    .map((message, at) => ({ ...message, day: rows[at].ts.slice(0, 10), clock: rows[at].ts.slice(11, 16) }))
    .filter((message) => message.class !== ALL_CLASSES);
}

const whole = monthOf(6, 12_000);
const byClass = groupBy(whole, (message) => message.class);
const classes = [...byClass.keys()].sort();
const [busiest] = classes.toSorted((a, b) => byClass.get(b)!.length - byClass.get(a)!.length);
const daysFrom = (first) => [...new Set(whole.map(({ day }) => day))].filter((day) => day >= first);

/** The engine is left out, since these checks read only when messages came. Each AIM order stands for an auction. */
function gapsIn(messages, calendar: any[] = []): any[] {
  const classDays = groupBy(messages, (message: any) => `${message.day} ${message.class}`);
  const revisions = [...classDays.values()].map((its: any[]) => {
    const summary = new DaySummary(its[0].class);
    for (const message of its) summary.after(message);
    const totals = { ...summary.totals, auctions: its.filter(({ type }) => type === 'aim').length };
    return { class: its[0].class, day: its[0].day, source: 'simulation', importIds: [], totals };
  });
  const none = ['monthBefore', 'fileChecks', 'quarantined', 'setAside', 'misdated', 'refusedFiles', 'acknowledgements'];
  const record = {
    ...Object.fromEntries(none.map((name) => [name, []])),
    month,
    revisions,
    calendar,
    unsealedDay: null,
  };
  return findGaps(record as any, time).filter(({ kind }) => kind !== 'unknown_auctions');
}

const without = (isLost) => whole.filter((message) => !isLost(message));

it('finds nothing in a whole month', () => {
  expect(classes.length).toBeGreaterThan(1);
  expect(gapsIn(whole)).toEqual([]);
});

describe('a feed', () => {
  it('that never comes is named with every day and class, and with what it bears on', () => {
    const [gap, ...others] = gapsIn(without(({ type }) => type === 'response'));
    expect(others).toEqual([]);
    expect(gap).toMatchObject({ kind: 'feed', feed: 'response', days: daysFrom(''), classes });
    expect(gap.detail).toMatch(/^No responses all month, though there are \d+ auctions$/);
    expect(gap.items).toHaveLength(25);
    expect(gap.detectors).toContain('early_termination');
  });

  it.each(['quote', 'away', 'order', 'aim', 'response'])('of type %s that stops is named from that day', (feed) => {
    const gaps = gapsIn(without(({ type, day }) => type === feed && day >= '2006-03-10'));
    expect(gaps.filter(({ kind }) => kind === 'feed')).toMatchObject([{ feed, days: daysFrom('2006-03-10') }]);
    expect(gaps.filter(({ kind }) => kind === 'hours')).toEqual([]);
  });

  it('that stops in one class names that class alone', () => {
    const lost = ({ type, day, class: root }) => type === 'quote' && root === busiest && day === '2006-03-15';
    expect(gapsIn(without(lost))).toMatchObject([{ kind: 'feed', feed: 'quote', day: '2006-03-15', class: busiest }]);
  });
});

describe('hours with no message', () => {
  const afternoon = ({ clock }) => clock >= '12:00';
  const onThe15th = (message) => message.day === '2006-03-15' && afternoon(message);

  it('are named once for each day, and not again for each feed or class', () => {
    const gaps = gapsIn(without((message) => message.day >= '2006-03-20' && afternoon(message)));
    expect(gaps).toMatchObject(
      daysFrom('2006-03-20').map((day) => ({ kind: 'hours', day, classes, hours: { from: '12:00', to: '15:00' } })),
    );
  });

  it('are no gap where a few days merely ran a little longer', () => {
    const cutFrom = (clock) => gapsIn(without((message) => message.day >= '2006-03-10' && message.clock >= clock));
    expect(cutFrom('14:30')).toEqual([]);
    expect(cutFrom('13:00')).toHaveLength(daysFrom('2006-03-10').length);
  });

  it('are no gap on a thin day that had its usual messages early, but are on thin days together', () => {
    const thin = monthOf(32, 5000);
    expect(thin.findLast(({ day }) => day === '2006-03-06').clock).toBe('11:29');
    expect(gapsIn(thin)).toEqual([]);
    const gaps = gapsIn(thin.filter((message) => message.day < '2006-03-20' || !afternoon(message)));
    expect(gaps.map(({ day }) => day)).toEqual(daysFrom('2006-03-20'));
  });

  it('are named on a run of days, though a half day lies among the others', () => {
    const isLost = (message) => afternoon(message) && (message.day === '2006-03-03' || message.day >= '2006-03-14');
    const gaps = gapsIn(without(isLost), [{ day: '2006-03-03', name: 'Half day', closesAt: '12:15' }]);
    expect(gaps.map(({ day }) => day)).toEqual(daysFrom('2006-03-14'));
  });

  it('are no gap after the close of a half day, but are before it', () => {
    const closing = (closesAt) => gapsIn(without(onThe15th), [{ day: '2006-03-15', name: 'Half day', closesAt }]);
    expect(closing('12:00')).toEqual([]);
    expect(closing('14:30')).toMatchObject([{ kind: 'hours', hours: { from: '12:00', to: '14:30' } }]);
  });

  it('are no gap while the class is halted', () => {
    const messages = without((message) => message.class === busiest && onThe15th(message));
    expect(gapsIn(messages)).toMatchObject([{ kind: 'hours', day: '2006-03-15', class: busiest }]);
    const [halt] = toMessages([{ ts: '2006-03-15T12:00:00', type: 'halt', class: busiest }]);
    expect(gapsIn([...messages, { ...halt, day: '2006-03-15' }])).toEqual([]);
  });
});
