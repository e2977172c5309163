import { caseName } from '#base';
import { assignmentsIn, lengthsOf } from './history.js';
import type { Kind } from './kind.js';

/** A site with no users takes any words for an owner, and those must not leave in a link. */
const USER_NAME = /^[\w.'+@-]+$/;

export const flagAssigned: Kind = {
  name: 'flag_assigned',
  subject: 'A flag has been assigned',
  personal: 'A flag has been assigned to you',
  overview: '/flags',
  stamp: ({ store }) => lengthsOf(store, 'flag_history'),

  async find({ store }) {
    // One that follows its case's owner is told of with the case.
    const own = (await assignmentsIn(store, 'flag_history')).filter(({ caseId }) => caseId === null);
    return own.map(({ entry, owner, at }) => ({
      key: String(entry),
      path: USER_NAME.test(owner) ? `/flags?${new URLSearchParams({ owner }).toString()}` : '/flags',
      owner,
      at,
    }));
  },
};

export const caseAssigned: Kind = {
  name: 'case_assigned',
  subject: 'A case has been assigned',
  personal: 'A case has been assigned to you',
  overview: '/cases',
  stamp: ({ store }) => lengthsOf(store, 'case_history'),

  async find({ store }) {
    return (await assignmentsIn(store, 'case_history')).flatMap(({ entry, caseId, owner, at }) =>
      caseId === null ? [] : { key: String(entry), path: `/cases/${caseName(caseId)}`, owner, at },
    );
  },
};
