import { counted, describeActor } from '#base';
import type { Day } from '#market';
import { liftSuppression, listSuppressions, readSuppression, suppress, type ListedSuppression } from '#surveillance';
import { csvOf, type Column } from '#tables';
import { withStore } from '../database.js';
import { commandLineActor, type ActingOptions } from '../environment.js';
import { write, writeJson, writeSections, type FormatOptions } from '../terminal/output.js';
import { renderTable } from '../terminal/tables.js';

interface Reasoned extends ActingOptions {
  readonly reason: string;
}

const COLUMNS: readonly (readonly [Column, (one: ListedSuppression) => string | number])[] = [
  [{ header: 'Number', kind: 'item' }, ({ id }): number => id],
  [{ header: 'Pattern', kind: 'text' }, ({ pattern }): string => pattern],
  [{ header: 'Group', kind: 'text' }, ({ group }): string => group],
  [{ header: 'Class', kind: 'text' }, (one): string => one.class ?? 'all'],
  [{ header: 'Until', kind: 'text' }, ({ until }): string => until],
  [{ header: 'State', kind: 'text' }, ({ state }): string => state.replace('_', ' ')],
  [{ header: 'Flags', kind: 'count' }, ({ flags }): number => flags],
  [{ header: 'Instances', kind: 'count' }, ({ instances }): number => instances],
  [{ header: 'Reason', kind: 'text', width: 30 }, ({ reason, by }): string => `${reason} (${describeActor(by)})`],
];

export function suppressions({ json, csv }: FormatOptions): Promise<void> {
  return withStore(async (store) => {
    const found = await listSuppressions(store);
    if (json) return writeJson(found);
    if (csv)
      return write(csvOf(Object.fromEntries(COLUMNS.map(([{ header }, cell]) => [header.toLowerCase(), cell])), found));
    return writeSections([
      renderTable({
        name: '',
        title: counted(found.length, 'suppression'),
        note: 'Newest first, with what each hides now. gavel flags --suppressed lists those flags.',
        columns: COLUMNS.map(([column]) => column),
        rows: found.map((one) => COLUMNS.map(([, cell]) => cell(one))),
      }),
    ]);
  });
}

export function add(
  pattern: string,
  group: string,
  options: Reasoned & { readonly until: Day; readonly class?: string },
): Promise<void> {
  const wanted = {
    pattern,
    group,
    class: options.class ?? null,
    until: options.until,
    reason: options.reason,
    actor: commandLineActor(options),
  };
  return withStore(async (store) => {
    const one = await readSuppression(store, await suppress(store, wanted));
    await writeSections([
      `Suppression ${one.id} hides ${pattern} by ${one.group} until ${one.until}. That is ${counted(one.flags, 'flag')} now.`,
    ]);
  });
}

export function lift(id: number, options: Reasoned): Promise<void> {
  const actor = commandLineActor(options);
  return withStore(async (store) => {
    await liftSuppression(store, id, options.reason, actor);
    await writeSections([`Suppression ${id} is lifted.`]);
  });
}
