import { changeCase, openCase, readCase } from '#cases';
import { addDays } from '#market';
import { listFlags } from '#surveillance';
import { gaming, monthFile, scenes } from './conduct.js';
import { person, replay } from './database.js';
import { time } from './flows.js';
import { inClass, overpaidCustomer } from './record.js';

/** So many days from the exchange's today. */
export const inDays = (days) => addDays(time.today(), days);

/** A month in which BAD is flagged for ending INI's auctions, and the audit has a finding in class ZED. */
export const flaggedMonth = (store) =>
  replay(store, monthFile([...scenes(20, gaming('BAD')), ...inClass('ZED', overpaidCustomer())]));

export const FINDING = 'ZED/2006-03-01/a';

/** Opens a case on BAD's flag of March. Only "supervisor" and "head" have that role. */
export async function caseOn(store, more = {}) {
  const [{ id }] = (await listFlags(store, { month: '2006-03', group: 'BAD' })) as any;
  const name = await openCase(
    store,
    { title: 'Timed orders', items: [{ kind: 'flag', ref: id }], ...more },
    person('analyst'),
  );
  const act = (who, action, fields = {}) =>
    changeCase(store, name, { action, ...fields } as any, {
      actor: person(who),
      isSupervisor: ['supervisor', 'head'].includes(who),
    });
  const refer = () => act('analyst', 'escalate', { note: 'timed to the RFR' }).then(() => act('supervisor', 'refer'));
  return { id, name, act, refer, read: () => readCase(store, name) };
}
