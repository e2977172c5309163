import { join, resolve } from 'node:path';
import { counted, describeActor, InputError } from '#base';
import type { Month } from '#market';
import {
  ArchiveFault,
  archiveMonth,
  checkArchive,
  liftHold,
  placeHold,
  previewArchive,
  readRetention,
  unarchiveMonth,
  type ArchivePreview,
  type CheckedArchive,
  type Hold,
  type KeptMonth,
} from '#retention';
import type { Store } from '#store';
import { withStore } from '../database.js';
import { archiveFolder, commandLineActor, type ActingOptions } from '../environment.js';
import { megabytes, writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { clock, indented, renderFacts, renderNotes, renderTable } from '../terminal/tables.js';

interface Reasoned extends ActingOptions, JsonOptions {
  readonly reason: string;
}

const rowsOf = ({ messages, events }: Pick<KeptMonth, 'messages' | 'events'>): string =>
  `${counted(messages, 'message')} and ${counted(events, 'event')}`;

export function retention({ json }: JsonOptions): Promise<void> {
  return withStore(async (store) => {
    const found = await readRetention(store);
    if (json) return writeJson(found);
    const { years, yearsAtHand, notices, months, holds } = found;
    return writeSections([
      renderTable({
        name: '',
        title: 'Retention',
        note: `A month is kept for ${counted(years, 'year')}, and stays in the database for at least ${yearsAtHand}. Gavel removes nothing by itself, and never destroys an archive.`,
        columns: [
          ...['Month', 'Kept until', 'Where'].map((header) => ({ header, kind: 'text' }) as const),
          ...['Messages', 'Events'].map((header) => ({ header, kind: 'count' }) as const),
          ...['Size', 'Holds'].map((header) => ({ header, kind: 'text' }) as const),
        ],
        rows: months.map(({ month, keptUntil, archive: file, messages, events, bytes, holds: its }) => [
          ...[month, keptUntil, file ? 'archive' : 'database', messages, events],
          ...[megabytes(file?.bytes ?? bytes), its.join(', ')],
        ]),
      }),
      renderNotes('Each month', months.map(standingOf)),
      renderNotes('Legal holds', holds.map(describeHold)),
      renderNotes('Warnings', notices),
    ]);
  });
}

function standingOf({ month, archive: step, obstacles }: KeptMonth): string {
  if (step) return `${month} went to ${step.file} on ${clock(step.at)}, by ${describeActor(step.by)}: ${step.reason}`;
  return obstacles.length > 0 ? `${month} cannot be archived. ${obstacles.join(' ')}` : `${month} can be archived.`;
}

function describeHold({ id, on, reason, by, at, lifted }: Hold): string {
  const end = lifted ? ` (Lifted on ${clock(lifted.at)}, by ${describeActor(lifted.by)}: ${lifted.reason})` : '';
  return `Hold ${id} on ${on}, placed on ${clock(at)}, by ${describeActor(by)}: ${reason}${end}`;
}

export function place(
  month: Month | undefined,
  options: Reasoned & { readonly from?: Month; readonly to?: Month; readonly all?: boolean },
): Promise<void> {
  const { from, to, all, reason, json } = options;
  if ([month, from ?? to, all].filter((way) => way !== undefined).length !== 1)
    throw new InputError('Say what to hold in one way: a month, a span with --from and --to, or --all');
  const wanted = { from: month ?? from ?? null, to: month ?? to ?? null, reason, actor: commandLineActor(options) };
  return withStore(async (store) => {
    const hold = await placeHold(store, wanted);
    await (json ? writeJson(hold) : writeSections([`Hold ${hold.id} is on ${hold.on}.`, hold.notices.join('\n')]));
  });
}

export function lift(id: number, options: Reasoned): Promise<void> {
  const actor = commandLineActor(options);
  return withStore(async (store) => {
    const hold = await liftHold(store, id, options.reason, actor);
    await (options.json ? writeJson(hold) : writeSections([`Hold ${id} on ${hold.on} is lifted.`]));
  });
}

export function archive(
  month: Month,
  options: Partial<Reasoned> & { readonly confirm?: string; readonly out?: string },
): Promise<void> {
  const { confirm: code, reason, json } = options;
  if (code === undefined) return withStore(async (store) => showPreview(await previewArchive(store, month), options));
  const folder = options.out ?? archiveFolder();
  if (reason === undefined) throw new InputError('An order to archive needs --reason');
  if (!folder) throw new InputError('Name a folder for the file with --out, or set GAVEL_ARCHIVE_DIR');
  const request = { month, code, folder, reason, actor: commandLineActor(options) };
  return withStore(async (store) => {
    const done = await withProgress((onProgress) => archiveMonth(store, request, onProgress));
    if (json) return writeJson(done);
    return writeSections([
      `${month} is archived: ${rowsOf(done)}.\n${renderFacts([
        ['Size', megabytes(done.bytes)],
        ['SHA-256', done.sha256],
        ['Database', `${megabytes(done.bytesAfter)}, from ${megabytes(done.bytesBefore)}`],
      ])}`,
      `New backups will lack these rows, so copy the file to a second place. It is not encrypted.\n${resolve(folder, done.file)}`,
    ]);
  });
}

function showPreview(preview: ArchivePreview, { json }: JsonOptions): Promise<void> {
  const { month, bytes, keptUntil, obstacles, code } = preview;
  if (obstacles.length > 0) process.exitCode = 1;
  if (json) return writeJson(preview);
  return writeSections([
    indented(
      `Archiving ${month} would move ${rowsOf(preview)}, which take ${megabytes(bytes)}, to one file that must be kept until ${keptUntil}. ` +
        'Its reports, auctions, flags and cases would stay. Its orders, trades, replays and exports could not be read, ' +
        'nor its data corrected, until it was brought back.',
      0,
    ),
    obstacles.length > 0
      ? renderNotes('It cannot be archived now', obstacles)
      : `Nothing was changed. To order it:\n  gavel archive ${month} --confirm ${code} --out FOLDER --reason TEXT`,
  ]);
}

export function unarchive(month: Month, file: string | undefined, options: Reasoned): Promise<void> {
  const { reason, json } = options;
  const actor = commandLineActor(options);
  return withStore(async (store) => {
    const path = file ?? (await usualPath(store, month));
    const done = await withProgress((onProgress) => unarchiveMonth(store, { month, path, reason, actor }, onProgress));
    await (json ? writeJson(done) : writeSections([`${month} is back: ${rowsOf(done)}, as the ledger sealed them.`]));
  });
}

async function usualPath(store: Store, month: Month): Promise<string> {
  const [{ file }, folder] = [await store.archives.required(month), archiveFolder()];
  if (folder === null) throw new InputError(`Give the path of ${file}, or set GAVEL_ARCHIVE_DIR to its folder`);
  return join(folder, file);
}

export async function check(path: string, { alone, json }: JsonOptions & { readonly alone?: boolean }): Promise<void> {
  const against = (store: Store | null): Promise<CheckedArchive> =>
    withProgress((onProgress) => checkArchive(store, path, onProgress));
  try {
    const checked = await (alone ? against(null) : withStore(against));
    const { month, ledgerEntry, sha256 } = checked;
    if (json) await writeJson({ ...checked, problem: null });
    else
      await writeSections([
        `The archive of ${month} is whole: ${rowsOf(checked)}.`,
        ledgerEntry === null
          ? `It was not checked against a ledger. Compare its SHA-256 with the one that the record gives:\n${sha256}`
          : `The ledger sealed this file in entry ${ledgerEntry}, and each of its blocks when it was stored.`,
      ]);
  } catch (error) {
    if (!(error instanceof ArchiveFault)) throw error;
    process.exitCode = 1;
    await (json ? writeJson({ problem: error.message }) : writeSections([error.message]));
  }
}
