import { counted, describeActor } from '#base';
import { SurveillanceService } from '#jobs';
import type { Month } from '#market';
import { adoptThresholds, backTest, listThresholds, type BackTest, type Proposal } from '#surveillance';
import { assignments } from '../assignments.js';
import { withStore } from '../database.js';
import { commandLineActor, type ActingOptions } from '../environment.js';
import { rebuildViews, withServices } from '../services.js';
import { writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { renderTable } from '../terminal/tables.js';

interface FromOptions {
  readonly from?: Month;
}

const text = (header: string, width?: number): { header: string; kind: 'text'; width?: number } => ({
  header,
  kind: 'text',
  width,
});

export function showThresholds(): Promise<void> {
  return withStore(async (store) => {
    const { thresholds: inForce, history, version } = await listThresholds(store);
    await writeSections([
      renderTable({
        name: '',
        title: 'Thresholds',
        note: `Version ${version}, for the latest months. The history says from when each change applies.`,
        columns: [text('Name'), text('Value'), text('Default'), text('Meaning', 54)],
        rows: inForce.map(({ name, value, initial, means }) => [name, String(value), String(initial), means]),
      }),
      renderTable({
        name: '',
        title: 'History',
        note: 'In exchange time.',
        columns: [{ header: 'When', kind: 'time' }, text('Who', 20), text('Change', 26), text('From'), text('Why', 24)],
        rows: history.map(({ at, by, thresholds, from, reason }) => [
          ...[at, describeActor(by)],
          ...[
            Object.entries(thresholds)
              .map((entry) => entry.join('='))
              .join(' '),
            from ?? 'always',
            reason,
          ],
        ]),
      }),
    ]);
  });
}

export function testThresholds(values: readonly string[], { from, json }: FromOptions & JsonOptions): Promise<void> {
  const proposal = proposalOf(values, from);
  return withStore(async (store) => {
    await rebuildViews(store);
    const result = await backTest(store, proposal);
    return json
      ? writeJson(result)
      : writeSections([backTestTable(result, 'What those values would do. Nothing was changed.')]);
  });
}

export function setThresholds(
  values: readonly string[],
  options: FromOptions & ActingOptions & { readonly reason: string; readonly seen?: number },
): Promise<void> {
  const [proposal, actor] = [proposalOf(values, options.from), commandLineActor(options)];
  return withServices(async (services, store) => {
    await withProgress((onProgress) => services.get(SurveillanceService).rebuildViews(onProgress));
    const result = await backTest(store, proposal);
    await adoptThresholds(store, proposal, options.reason, actor, options.seen);
    await withProgress((onProgress) => services.get(SurveillanceService).detectDue(onProgress));
    await writeSections([backTestTable(result, 'The new values are in force.')]);
  });
}

function proposalOf(values: readonly string[], from: Month | undefined): Proposal {
  return { thresholds: assignments(values), from: from ?? null };
}

function backTestTable({ months, rows }: BackTest, title: string): string {
  const count = (wanted: string): number => rows.filter(({ outcome }) => outcome === wanted).length;
  return renderTable({
    name: '',
    title,
    note: `Over ${counted(months.length, 'month')}: ${counted(count('new'), 'new flag')}, ${count('dropped')} dropped and ${count('kept')} kept.`,
    columns: [
      ...['Month', 'Outcome', 'Pattern', 'Group'].map((header) => text(header)),
      { header: 'Instances', kind: 'count' },
      text('Review so far'),
    ],
    rows: rows.map(({ month, outcome, pattern, group, instances, status }) => [
      month,
      outcome,
      pattern,
      group,
      instances,
      status ?? undefined,
    ]),
  });
}
