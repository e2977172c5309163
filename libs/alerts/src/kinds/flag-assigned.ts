import { assignmentsIn, lengthOf } from './history.js';
import type { Kind } from './kind.js';

/** A site with no users takes any words for an owner, and those must not leave in a link. */
const USER_NAME = /^[\w.'+@-]+$/;

export const flagAssigned: Kind = {
  name: 'flag_assigned',
  subject: 'A flag has been assigned',
  personal: 'A flag has been assigned to you',
  overview: '/flags',
  stamp: ({ store }) => lengthOf(store, 'flag_history'),

  async find({ store }) {
    return (await assignmentsIn(store, 'flag_history', 'flag_id')).map(({ entry, owner, at }) => ({
      key: String(entry),
      path: USER_NAME.test(owner) ? `/flags?${new URLSearchParams({ owner }).toString()}` : '/flags',
      owner,
      at,
    }));
  },
};
