import { followDay, TradingService } from '#live';
import { quiet, runPending } from './database.js';
import { time } from './flows.js';
import { until } from './until.js';

const desks: TradingService[] = [];

/** Clocks that stand still at `start` until the test moves them. */
export function stoppedClocks(start = time.parse('2006-03-06T09:00:00')) {
  let [passed, wrongBy] = [0, 0];
  return {
    system: () => start + passed + wrongBy,
    steady: () => passed,
    pass: (ms) => void (passed += ms * 1000),
    jump: (ms) => void (wrongBy = ms * 1000),
  };
}

/** Live trading in this process, with no server. A day is followed only once it has ended, to seal it. */
export function startDesk(store, clocks: any = stoppedClocks()) {
  const [errors, news, events] = [[] as string[], [] as string[], [] as any[]];
  const service = new TradingService({
    ...{ store, time, clocks },
    onError: (error: any) => errors.push(error.message),
    onNews: (text) => news.push(text),
    onCommit: (commit) => events.push(...commit.events.map(({ event }) => event)),
    follow: async (day, signal) => {
      await until(async () => signal.aborted || (await store.live.endOf(day.importId)));
      if (!signal.aborted) await followDay(store, day, quiet).then(() => runPending(store));
    },
  });
  desks.push(service);
  service.start();
  const submit = (firm, rows, idempotencyKey: string | null = null): Promise<any[]> =>
    service.submit({
      sender: { firm, name: firm === null ? 'feed' : `firm ${firm}` },
      messages: rows
        .flat()
        .map((row) =>
          JSON.parse(JSON.stringify({ ...row, ts: undefined, durationMs: undefined, firm: firm ?? row.firm })),
        ),
      idempotencyKey,
    });
  const sendAs = (firm, ...rows) => submit(firm, rows);
  return { service, clocks, errors, news, events, submit, sendAs, feed: (...rows) => sendAs(null, ...rows) };
}

export const stopDesks = () => Promise.all(desks.splice(0).map((desk) => desk.stop()));

/** All that the live journal holds, of every day. */
export async function journalOf(store) {
  const commits: any[] = [];
  for (const { importId } of await store.live.days())
    for await (const commit of store.live.commitsOf(importId)) commits.push(commit);
  return {
    commits,
    messages: commits.flatMap((one) => one.messages),
    events: commits.flatMap((one) => one.events.map(({ event }) => event)),
  };
}
