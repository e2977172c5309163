import { Readable } from 'node:stream';
import { attachFiles, openCase } from '#cases';
import { changeAgreement } from '#live';
import { markFinding } from '#reconcile';
import { requestRerun } from '#replay';
import { acknowledgeGaps, Holidays, readPilotReport, recordSubmission, SignOffs, signReport } from '#report';
import { liftHold, placeHold } from '#retention';
import { addRefusedFile } from '#store';
import { adoptThresholds, liftSuppression, listFlags, reviewFlag, saveDetector, suppress } from '#surveillance';
import { inDays } from './cases.js';
import { gaming, monthFile, scenes } from './conduct.js';
import { actor, catchUp, quiet, replay, storeWith, withdraw } from './database.js';
import { flowFile, scratchFile } from './files.js';
import { setUp } from './filing-steps.js';
import { at, CALL, order, time } from './flows.js';
import { inClass, overpaidCustomer } from './record.js';

/** Not part of the record, and in no backup. */
export const SCRATCH_TABLES = [
  'alert_looks',
  'alerts',
  'gavel_migrations',
  'handovers',
  'job_failures',
  'live_checkpoints',
  'live_plan',
  'live_requests',
  'live_servers',
  'months_to_shrink',
  'record_identity',
  'requested_jobs',
  'rerun_checks',
  'tape_names',
  'trial_auctions',
  'trial_days',
];

/** A day on which nothing was sent. */
export async function addEmptyLiveDay(store) {
  await store.live.owning(async (lease) => {
    const { importId } = await lease.openDay({ day: '2006-04-03', timeZone: time.zone, engineVersion: '1' });
    const commit = (clock) => ({ importId, clock, shards: null, messages: [], events: [] });
    await lease.append(commit(1));
    await lease.endDay(commit(2));
  });
}

/** Through the store alone, which asks nothing about open flags and cases. */
async function thereAndBack({ archives }, month) {
  const moved = { month, file: 'none', sha256: '', bytes: 0, reason: 'a round trip', actor };
  const blocks = await archives.blocks(month);
  const filled = await Readable.from(archives.read(month, blocks)).toArray();
  await archives.remove(moved, blocks, quiet);
  await archives.bringBack(moved, () => filled);
}

/** Does a little of everything, so that every table of the record but the live ones has rows. */
export async function fillRecord(store) {
  const print = { ts: at(7), type: 'recorded_trade', series: CALL, price: '1.00', qty: 1, buy: 'nobody' };
  const bad = order(5, 'tab\tbed', 'buy', 0, undefined, { ts: at(5, 3) });
  // A name that needs an escape keeps its class-day's conduct from being packed.
  const unpacked = inClass('ZED', overpaidCustomer()).map((row) =>
    row.type === 'aim' ? { ...row, firm: 'A\\B' } : row,
  );
  await storeWith(store, {
    paths: [monthFile([...scenes(20, gaming('BAD')), bad, print, ...unpacked])],
    quarantine: true,
  });
  await replay(store, flowFile([order(9, 'mistake', 'buy', 1)]));
  await withdraw(store, 2);
  await requestRerun(store, '2006-03', 'to be sure', actor, quiet);
  await adoptThresholds(store, { thresholds: { leastInstances: 6 }, from: null }, 'agreed', actor);
  await catchUp(store);
  const query = "SELECT firm, started_at AS at, class,\n\t'An auction' AS what FROM auctions";
  await saveDetector(store, { name: 'own_auctions', about: 'Auctions', query, actor });
  await new Holidays(store).set(['2006-03-02'], 'A "holiday"\\', actor);
  await new Holidays(store).set(['2006-03-06'], 'A half day', actor, undefined, '12:15');
  const refused = { stamp: 's', fileName: 'bad.csv', firstDay: null, lastDay: null, latestMonth: '2006-02' };
  await addRefusedFile(store.dataSource, refused);
  await acknowledgeGaps(store, await readPilotReport(store, '2006-03'), { gaps: 'all', reason: 'known', actor });
  const [flag] = await listFlags(store, {});
  await reviewFlag(store, { flagId: flag!.id, action: 'comment', note: 'two\nlines', actor });
  const name = await openCase(
    store,
    { title: 'A case', owner: null, items: [{ kind: 'flag', ref: flag!.id }], due: inDays(9) },
    actor,
  );
  await attachFiles(store, {
    name,
    files: [{ name: 'reply.bin', path: scratchFile('reply', Buffer.from([0, 10, 92, 255])) }],
    actor,
  });
  const harmless = { pattern: 'spoofing', group: 'BAD', class: null, until: inDays(9), reason: 'known', actor };
  await liftSuppression(store, await suppress(store, harmless), 'not so', actor);
  await markFinding(store, { ref: 'ZED/2006-03-01/a', explained: true, reason: 'repaid', actor });
  await changeAgreement(store, { contraFirm: 'MMA', initiator: 'INI', standing: true, classes: ['XYZ'], actor });
  await liftHold(store, (await placeHold(store, { from: null, to: null, reason: 'asked', actor })).id, 'over', actor);
  await thereAndBack(store, '2006-03');
  await store.audit.add({ actor, action: 'fill the record', subject: {} });
  await new SignOffs(store).storeDraft({ month: '2006-02', fingerprint: '', report: '{}' });
  await setUp(store);
  await signReport(store, { month: '2006-03', actor, reason: 'a trial' });
  await recordSubmission(store, { month: '2006-03', actor, date: time.dayOfDate(new Date()), reference: 'R 1' });
}
