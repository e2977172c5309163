import { caseName } from '#base';
import { daysBetween, type Day } from '#market';
import { lengthsOf } from './history.js';
import type { Kind, News } from './kind.js';

const DATED = `
  SELECT * FROM (
    SELECT DISTINCT ON (case_id) case_id AS id, status, owner, due FROM case_history ORDER BY case_id, version DESC
  ) cases WHERE due IS NOT NULL AND status IN ('open', 'escalated') ORDER BY due, id`;

function dueKind(name: string, subject: string, isTime: (daysLeft: number, dueDays: number) => boolean): Kind {
  return {
    name,
    subject,
    overview: '/cases',
    stamp: async ({ store, today, dueDays }) => [await lengthsOf(store, 'case_history'), today, dueDays],

    async find({ store, today, dueDays }): Promise<News[]> {
      const cases = await store.dataSource.query<{ id: number; owner: string | null; due: Day }[]>(DATED);
      return cases
        .filter(({ due }) => isTime(daysBetween(today, due), dueDays))
        .map(({ id, owner, due }) => ({
          key: JSON.stringify([id, due, owner]),
          path: `/cases/${caseName(id)}`,
          owner,
        }));
    },
  };
}

export const caseDue = dueKind('case_due', 'A case is due soon', (left, dueDays) => left >= 0 && left <= dueDays);
export const caseOverdue = dueKind('case_overdue', 'A case is past its due date', (left) => left < 0);
