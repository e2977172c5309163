import { addDays, addMonths, monthOf, weekdaysOf, type Day, type Month } from '#market';
import type { Gap } from '#report';
import { digestOf, type Store } from '#store';
import type { Kind, News } from './kind.js';

const MONTHS = 3;

export const dataGap: Kind = {
  name: 'data_gap',
  subject: 'The data has a gap',
  overview: '/months',
  everyMs: 60_000,

  async stamp({ store, today }) {
    const months = await latestMonths(store);
    const stamps = await Promise.all(months.map((month) => store.months.stamp(month, 'sealed')));
    return [today, months, stamps, await daysTrading(store)];
  },

  async find({ store, today, report }) {
    const [trading, awaitedFrom] = [await daysTrading(store), weekdayBefore(today)];
    // A day that is still trading is always short of messages, and a day's files may come at any time on the next.
    const isTooSoon = ({ kind }: Gap, day: Day): boolean =>
      trading.includes(day) || (kind === 'no_data' && day >= awaitedFrom);
    const news: News[] = [];
    for (const month of await latestMonths(store)) {
      for (const gap of (await report(month)).basis.gaps.filter(({ acknowledged }) => !acknowledged)) {
        // Its id changes as it grows, so it is known by where it is.
        const days = gap.days.length > 0 ? gap.days.filter((day) => !isTooSoon(gap, day)) : [month];
        for (const day of days)
          news.push({ key: digestOf([gap.kind, day, gap.class, gap.extent.of]), path: `/months/${month}` });
      }
    }
    return news;
  },
};

async function latestMonths(store: Store): Promise<Month[]> {
  return (await store.months.withData()).slice(-MONTHS);
}

async function daysTrading(store: Store): Promise<Day[]> {
  return (await store.journal.changes()).liveDays.filter(({ state }) => state !== 'sealed').map(({ day }) => day);
}

function weekdayBefore(today: Day): Day {
  const weekdays = [addMonths(monthOf(today), -1), monthOf(today)].flatMap(weekdaysOf);
  return weekdays.findLast((day) => day < today) ?? addDays(today, -1);
}
