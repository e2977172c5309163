import { statSync } from 'node:fs';
import type { INestApplicationContext } from '@nestjs/common';
import { counted, InputError, listed, type OnProgress } from '#base';
import { ReplayService } from '#jobs';
import type { Day, Month } from '#market';
import { withdrawnBy, type Consent, type ImportRequest, type Preview } from '#replay';
import { monthStatuses, SignOffs } from '#report';
import type { Store } from '#store';
import { flagsAwaiting } from '#surveillance';
import { commandLineActor, exchangeTime, type ActingOptions } from '../environment.js';
import { readingOptions, type ReadingFlags } from '../program/reading.js';
import { withServices } from '../services.js';
import { confirm, isAsked, midway, showDryRun, showPreview, type ConsentOptions } from '../terminal/consent.js';
import { write } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { replayText } from '../terminal/replay-text.js';

interface ReplayOptions extends ActingOptions, ReadingFlags, ConsentOptions {
  readonly quarantine?: boolean;
  readonly replace?: readonly number[];
  readonly reason?: string;
}

interface ReasonOptions extends ActingOptions, ConsentOptions {
  readonly reason: string;
}

export async function replay(paths: readonly string[], options: ReplayOptions): Promise<void> {
  const { quarantine, replace: importIds, reason } = options;
  if ((importIds === undefined) !== (reason === undefined)) throw new InputError('--replace and --reason go together');
  const replacing = importIds && reason !== undefined ? { importIds, reason } : undefined;
  const request = {
    paths,
    time: exchangeTime(),
    actor: commandLineActor(options),
    quarantine,
    replacing,
    options: await readingOptions(options),
  };
  await withServices(async (services, store) => {
    const preview = (): Promise<Preview> =>
      withProgress((onProgress) => services.get(ReplayService).previewReplay(request, onProgress), {
        quietIfBrief: true,
      });
    if (options.dryRun) return showDryRun(await preview());
    let consent = midway(showPreview);
    // Other imports wait while a question is open midway, so that is only for what cannot be read twice.
    if (replacing && isAsked(options)) consent = paths.some(isPipe) ? midway(confirm) : await confirm(await preview());
    return replayAndSummarize(services, store, { ...request, ...consent });
  });
}

function isPipe(path: string): boolean {
  try {
    const found = statSync(path);
    return !found.isFile() && !found.isDirectory();
  } catch {
    return path === '-';
  }
}

export function replayAndSummarize(
  services: INestApplicationContext,
  store: Store,
  request: ImportRequest,
): Promise<void> {
  const startedAt = performance.now();
  return changing(store, async (onProgress) => {
    const result = await services.get(ReplayService).replay(request, onProgress);
    return [
      ...(result.preview ? withdrawnBy(result.preview) : []),
      replayText(result, performance.now() - startedAt),
    ].join('\n');
  });
}

export function withdraw(importIds: readonly number[], options: ReasonOptions): Promise<void> {
  const request = { importIds, reason: options.reason, actor: commandLineActor(options) };
  return change(
    `Import ${listed(importIds.map(String))} ${importIds.length > 1 ? 'are' : 'is'} withdrawn.`,
    options,
    (replays, consent, onProgress) => replays.withdraw({ ...request, ...consent }, onProgress),
  );
}

export function rerun(month: Month, options: ReasonOptions & { readonly views?: boolean }): Promise<void> {
  const request = { month, reason: options.reason, actor: commandLineActor(options), viewsOnly: options.views };
  const done = options.views
    ? `Built the views of ${month} again, from the stored events.`
    : `Ran ${month} again, as new revisions.`;
  return change(done, options, (replays, consent, onProgress) => replays.rerun({ ...request, ...consent }, onProgress));
}

export function setAside(root: string, day: Day, options: ReasonOptions): Promise<void> {
  const request = { class: root, day, reason: options.reason, actor: commandLineActor(options) };
  return change(`Class ${root} on ${day} is set aside.`, options, (replays, consent, onProgress) =>
    replays.setAside({ ...request, ...consent }, onProgress),
  );
}

export function resume(): Promise<void> {
  return withServices((services, store) =>
    changing(store, async (onProgress) => {
      await services.get(ReplayService).resume(onProgress);
      return 'Nothing is left unfinished.\n';
    }),
  );
}

function change(
  done: string,
  options: ConsentOptions,
  make: (replays: ReplayService, consent: Consent, onProgress: OnProgress) => Promise<Preview>,
): Promise<void> {
  return withServices(async (services, store) => {
    const replays = services.get(ReplayService);
    const preview = (): Promise<Preview> => make(replays, { dryRun: true }, () => undefined);
    if (options.dryRun) return showDryRun(await preview());
    const consent = isAsked(options) ? await confirm(await preview()) : midway(showPreview);
    return changing(store, async (onProgress) =>
      [...withdrawnBy(await make(replays, consent, onProgress)), `${done}\n`].join('\n'),
    );
  });
}

/** After a change, says how each month that it altered now stands. */
async function changing(store: Store, work: (onProgress: OnProgress) => Promise<string>): Promise<void> {
  const before = (await store.journal.changes()).publications.length;
  const summary = await withProgress(work);
  const { publications, failedDays } = await store.journal.changes();
  const lines: string[] = [];
  for (const month of [...new Set(publications.slice(before).flatMap(({ months }) => months))].sort()) {
    const open = await flagsAwaiting(store, month);
    lines.push(`${month} has ${counted(open.length, 'open flag')}: gavel flags --month ${month}`);
    const [status] = (await new SignOffs(store).signings(month)).length > 0 ? await monthStatuses(store, month) : [];
    if (status?.state === 'out_of_date')
      lines.push(`${month} was signed, and is now out of date: gavel amendment ${month}`);
  }
  if (failedDays.length > 0)
    lines.push(`${counted(failedDays.length, 'class-day has', 'class-days have')} failed: gavel status`);
  if ((await store.compactor.due()).length > 0)
    lines.push('An earlier release stored rows that would take far less room if they were packed: gavel compact');
  await write(`${summary}${lines.length > 0 ? `\n${lines.join('\n')}\n` : ''}`);
}
