import { signReport } from '#pilot-report';
import { requestRerun } from '#replay';
import { adoptThresholds, listFlags, reviewFlag } from '#surveillance';
import { gaming, monthFile, scenes } from './conduct.js';
import { actor, catchUp, quiet, replay, storeWith, withdraw } from './database.js';
import { flowFile } from './files.js';
import { at, CALL, order, time } from './flows.js';

/** Not part of the record, and in no backup. */
export const SCRATCH_TABLES = [
  'gavel_migrations',
  'handovers',
  'job_failures',
  'live_checkpoints',
  'live_requests',
  'record_identity',
  'requested_jobs',
  'trial_auctions',
  'trial_days',
];

/** A day on which nothing was sent. */
export async function addEmptyLiveDay(record) {
  await record.live.owning(async (lease) => {
    const { importId } = await lease.openDay({ day: '2006-04-03', timeZone: time.zone, engineVersion: '1' });
    const commit = (position) => ({ importId, position, clock: position, messages: [], events: [] });
    await lease.append(commit(1));
    await lease.endDay(commit(2));
  });
}

/** Does a little of everything, so that every table of the record but the live ones has rows. */
export async function fillRecord(record) {
  const print = { ts: at(7), type: 'recorded_trade', series: CALL, price: '1.00', qty: 1, buy: 'nobody' };
  await storeWith(record, {
    paths: [monthFile([...scenes(20, gaming('BAD')), order(5, 'tab\tbed', 'buy', 0), print])],
    quarantine: true,
  });
  await replay(record, flowFile([order(9, 'mistake', 'buy', 1)]));
  await withdraw(record, 2);
  await requestRerun(record, '2006-03', 'to be sure', actor, quiet);
  await adoptThresholds(record, { thresholds: { leastInstances: 6 }, from: null }, 'agreed', actor);
  await catchUp(record);
  await record.holidays.set(['2006-03-02'], 'A "holiday"\\', actor);
  const [flag] = await listFlags(record, {});
  await reviewFlag(record, { flagId: flag!.id, action: 'comment', note: 'two\nlines', actor });
  await record.audit.add({ actor, action: 'fill the record', subject: {} });
  await record.signOffs.storeDraft({ month: '2006-02', fingerprint: '', report: '{}' });
  await signReport(record, { month: '2006-03', actor, reason: 'a trial' });
}
