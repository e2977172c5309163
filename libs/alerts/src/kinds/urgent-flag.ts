import type { Month } from '#market';
import { flagsAwaiting } from '#surveillance';
import { lengthsOf } from './history.js';
import type { Kind, News } from './kind.js';

/** Only these need their flags read. */
const MONTHS = `
  SELECT DISTINCT month FROM analysis.flags
  WHERE priority = 'high' AND supported AND status IN ('open', 'in_review', 'escalated') ORDER BY 1`;

export const urgentFlag: Kind = {
  name: 'urgent_flag',
  subject: 'An urgent flag awaits review',
  overview: '/flags',
  // A suppression ends with its last day.
  stamp: async ({ store, today }) => [
    await lengthsOf(store, 'flag_history', 'suppressions', 'lifted_suppressions'),
    today,
  ],

  async find({ store }) {
    const news: News[] = [];
    for (const { month } of await store.dataSource.query<{ month: Month }[]>(MONTHS)) {
      for (const { id, priority, history } of await flagsAwaiting(store, month)) {
        const opening = history.findLast(({ action }) => action === 'raised' || action === 'reopened');
        if (priority !== 'high' || !opening) continue;
        // A flag's id is a hash of its pattern and group, which a reader who can guess firms could undo.
        news.push({ key: `${id} ${opening.version}`, path: `/flags?month=${month}`, at: new Date(opening.at) });
      }
    }
    return news;
  },
};
