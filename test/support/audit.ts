import { groupBy } from '#base';
import { Exchange, NO_CLASS_CARRY, NO_SHARED_CARRY, SharedState } from '#engine';
import { compareMessages, presentMessage } from '#market';
import { DayAudit } from '#reconcile';
import { ENGINE_VERSION } from '#rules';
import { Recorder } from '#synthetic';
import { RecordedSource, Tape } from '#tape';
import { time, toMessages } from './flows.js';

/** The record that an exchange would keep if it followed the rules, as rows. It marks what it refused. */
export function honestRecord(messages, options = {}): any[] {
  const [recorder, rows] = [new Recorder(time), [] as any[]];
  let [cause, row]: any[] = [null, null];
  const emit = (event) => {
    if (event.type === 'rejected') row.refused = true;
    recorder.note(event, cause);
  };
  const exchange = new Exchange({ time, emit, ...options });
  const flush = () => rows.push(...recorder.take().map((line) => JSON.parse(line)));
  for (const message of messages) {
    cause = null;
    exchange.advanceTo(message.ts);
    if (exchange.snapshot().today?.end <= message.ts) exchange.closeDay();
    flush();
    [cause, row] = [message, presentMessage(message, time)];
    exchange.accept(message);
    if (message.type !== 'routed_fill') rows.push(row);
    flush();
  }
  cause = null;
  exchange.closeDay();
  flush();
  return [{ ts: rows[0].ts, type: 'class', class: '*', source: 'record' }, ...rows];
}

/** Audits a record with no database, each class-day from what the one before left. */
export async function audit(rows, missing: any[] = []) {
  const messages = toMessages(rows).sort(compareMessages);
  const [shared, carries] = [new SharedState(NO_SHARED_CARRY), new Map()];
  const result = { agreed: 0, findings: [] as any[], undecided: [] as any[] };
  for (const [day, today] of groupBy<any, string>(messages, (one) => time.tradingDay(one.ts).day)) {
    for (const root of new Set(today.map((one) => one.class).filter((name) => name !== '*'))) {
      const own = carries.get(root) ?? NO_CLASS_CARRY;
      const tape = new Tape({ class: root, day, seed: '', engineVersion: ENGINE_VERSION, shared: shared.carry(), own });
      const [view, source] = [tape.follow(new DayAudit(tape)), new RecordedSource(tape)];
      for (const message of today) if ([root, '*'].includes(message.class)) source.accept(message);
      carries.set(root, source.close());
      const { counts, findings } = await view.close(async () => missing);
      result.agreed += counts.agreed;
      for (const one of findings)
        result[one.undecided ? 'undecided' : 'findings'].push({ ref: `${root}/${day}/${one.auction}`, ...one });
    }
    for (const message of today) if (message.class === '*') shared.accept(message);
  }
  return result;
}
