import { InputError } from '#base';
import { Exchange, type ClassCarry } from '#engine';
import { changeLayer, type EngineEvent, type Message, type SettingsChange } from '#market';
import { settingsConflicts } from '#rules';
import type { Revision, Store } from '#store';
import { DaySummary, DayStarts, type DayStart } from '#tape';
import { needsNewTimer, without, withRulebooksTimer } from './change.js';
import { Trials } from './stored-trials.js';
import { FirmTally, type Takings } from './takings.js';

/** One class's month under other settings. */
export interface TrialJob {
  readonly trial: string;
  readonly settings: SettingsChange;
  /** Its real revisions, in order. */
  readonly revisionIds: readonly number[];
}

export interface DayNotes {
  readonly timersDrawnAgain: number;
  readonly real: readonly (readonly [firm: string, Takings])[];
  readonly other: DayNotes['real'];
}

/** Each day's GTC orders are those that the trial's own day before left. */
export async function runTrial(store: Store, job: TrialJob, onProgress: (messages: number) => void): Promise<void> {
  const dayStarts = new DayStarts(store);
  let [done, last]: [number, { real: string; orders: ClassCarry['orders'] } | null] = [0, null];
  for (const id of job.revisionIds) {
    const revision = await store.revisions.byId(id);
    const opening = await dayStarts.of(revision);
    const orders: ClassCarry['orders'] = last?.real === revision.carriedIn ? last.orders : opening.own.orders;
    const left = await runDay(store, job, revision, opening, orders, (count) => {
      onProgress((done += count));
    });
    last = { real: revision.carriedOut, orders: left };
  }
}

/** The real day runs beside it, for each firm's takings and for the timers' real range. */
async function runDay(
  store: Store,
  { trial, settings }: TrialJob,
  revision: Revision,
  { class: root, seed, shared, own }: DayStart,
  orders: ClassCarry['orders'],
  onRead: (messages: number) => void,
): Promise<ClassCarry['orders']> {
  const change = withRulebooksTimer(settings);
  const [time, summary, realFirms, otherFirms] = [
    await store.journal.time(),
    new DaySummary(root),
    new FirmTally(),
    new FirmTally(),
  ];
  const real = new Exchange({ time, seed, shared, carried: [[root, own]], emit: realFirms.add.bind(realFirms) });
  const other = new Exchange({
    time,
    seed,
    shared: { ...shared, settings: without(shared.settings, change) },
    carried: [[root, { settings: changeLayer(own.settings, change), orders }]],
    emit: (event: EngineEvent): void => {
      summary.event(event);
      otherFirms.add(event);
    },
  });
  let [timersDrawnAgain, isChecked] = [0, false];

  function changed(message: Message): Message {
    if (message.type === 'class') {
      isChecked = false;
      return { ...message, settings: without(message.settings, change) };
    }
    const [conflict] = isChecked || message.class !== root ? [] : settingsConflicts(other.settings(root));
    if (conflict)
      throw new InputError(
        `Those settings cannot hold in class ${root} on ${revision.day}: ${conflict.problem}. Set both.`,
      );
    isChecked ||= message.class === root;
    if (!('durationMs' in message) || !needsNewTimer(message, real.settings(root), other.settings(root)))
      return message;
    timersDrawnAgain += 1;
    return { ...message, durationMs: null };
  }

  for await (const messages of store.revisions.readerOf(revision).batches()) {
    for (const message of messages) {
      summary.before(message);
      other.accept(changed(message));
      real.accept(message);
      summary.after(message);
    }
    onRead(messages.length);
  }
  for (const exchange of [real, other]) exchange.closeDay();
  const notes: DayNotes = { timersDrawnAgain, real: [...realFirms.firms], other: [...otherFirms.firms] };
  await new Trials(store).add(trial, revision.id, { auctions: summary.auctions, totals: summary.totals, notes });
  return other.classCarry(root).orders;
}
