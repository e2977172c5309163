import { signReport } from '#pilot-report';
import { requestRerun } from '#replay';
import { adoptThresholds, listFlags, reviewFlag } from '#surveillance';
import { gaming, monthFile, scenes } from './conduct.js';
import { actor, catchUp, quiet, replay, storeWith, withdraw } from './database.js';
import { flowFile } from './files.js';
import { order } from './flows.js';

/** Does a little of everything, so that every table of the record has rows. */
export async function fillRecord(record) {
  await storeWith(record, {
    paths: [monthFile([...scenes(20, gaming('BAD')), order(5, 'tab\tbed', 'buy', 0)])],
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
  await signReport(record, { month: '2006-03', actor, reason: 'a trial' });
}
