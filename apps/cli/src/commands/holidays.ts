import { describeActor, statement, type Day } from '#market';
import type { AuditRecord } from '#record';
import { withRecord } from '../database.js';
import { commandLineActor, type ActingOptions } from '../environment.js';
import { writeSections } from '../terminal/output.js';
import { renderTable } from '../terminal/tables.js';

export function listHolidays(): Promise<void> {
  return withRecord(show);
}

export function addHolidays(days: readonly Day[], options: ActingOptions & { readonly name: string }): Promise<void> {
  const [name, actor] = [statement('A name', options.name, 128), commandLineActor(options)];
  return withRecord(async (record) => {
    await record.holidays.set(days, name, actor);
    await show(record);
  });
}

export function removeHolidays(days: readonly Day[], options: ActingOptions): Promise<void> {
  return withRecord(async (record) => {
    await record.holidays.remove(days, commandLineActor(options));
    await show(record);
  });
}

async function show(record: AuditRecord): Promise<void> {
  const rows = (await record.holidays.list()).map(({ day, name, actor }) => [day, name, describeActor(actor)]);
  const columns = ['Day', 'Name', 'Added by'].map((header) => ({ header, kind: 'text' }) as const);
  await writeSections([
    renderTable({ name: '', title: 'Holidays', note: 'No data is expected on these days.', columns, rows }),
  ]);
}
