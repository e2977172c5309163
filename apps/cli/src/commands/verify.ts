import { counted, groupBy, InputError, listed } from '#base';
import { checkStoredPack, VerifyService, type VerifyRequest, type VerifyResult } from '#jobs';
import { monthOf } from '#market';
import type { CheckedPack } from '#packs';
import { conclusionOf } from '#store';
import { withStore } from '../database.js';
import { withServices } from '../services.js';
import { archivedFiles } from '../terminal/archived.js';
import { writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { indented } from '../terminal/tables.js';

interface PackOptions extends JsonOptions {
  readonly pack?: string;
  readonly alone?: boolean;
}

export async function verify(options: VerifyRequest & PackOptions): Promise<void> {
  if (options.pack !== undefined) return verifyPack(options.pack, options);
  if (options.alone) throw new InputError('--alone goes with --pack');
  const result = await withServices((services) =>
    withProgress((onProgress) => services.get(VerifyService).verify(options, onProgress)),
  );
  await showVerification(result, options);
}

async function verifyPack(path: string, { alone, json }: PackOptions): Promise<void> {
  const check: CheckedPack = alone
    ? { ...(await (await import('#packs')).checkPack(path)), sealed: null }
    : await withStore((store) => checkStoredPack(store, path, path));
  const { title, files, manifestSha256, problems, sealed } = check;
  if (problems.length > 0) process.exitCode = 1;
  if (json) return writeJson(check);
  if (problems.length > 0) return writeSections([[`${title} does not pass its check:`, ...problems].join('\n  ')]);
  return writeSections([
    `${title}: ${counted(files, 'file')}, each as the manifest lists it.`,
    sealed
      ? `The ledger sealed that manifest in entry ${sealed.ledgerEntry}, as ${sealed.as}.`
      : `The manifest itself was not checked. Compare its SHA-256 with the one that its sender gives:\n${manifestSha256}`,
  ]);
}

export function showVerification(result: VerifyResult, { head, json }: VerifyRequest & JsonOptions): Promise<void> {
  const { damage, entries, since, replayed, liveDaysReplayed, otherEngine, outdatedViews = [] } = result;
  const conclusion = conclusionOf(damage, since);
  if (conclusion) process.exitCode = 1;
  if (json) return writeJson({ ...result, conclusion });
  const notChecked = since?.isHeld ? indented(since.notChecked, 0) : '';
  if (conclusion) {
    const places = damage.map(({ table, place, what }) => `  ${table}: ${place}: ${what}`);
    const order = conclusion.kind === 'damaged' ? ' The first place found comes first:' : '';
    return writeSections([
      [conclusion.finding + order, ...places].join('\n'),
      indented(conclusion.advice, 0),
      notChecked,
    ]);
  }
  const months = [...new Set(otherEngine.map(({ day }) => monthOf(day)))];
  const [first] = otherEngine;
  return writeSections([
    [
      wholeText(result),
      ...(head === undefined && !since ? [] : ['The ledger holds the head that was given.']),
      ...(!replayed
        ? []
        : [`${counted(replayed - otherEngine.length, 'revision')} of ${replayed} came out the same when run again.`]),
      ...(liveDaysReplayed > 0
        ? [`${counted(liveDaysReplayed, 'day')} of live trading came out the same when run again from the journal.`]
        : []),
    ].join('\n'),
    notChecked,
    archivedFiles(
      'Archived months were not hashed or run again. gavel check-archive checks each file against the ledger:',
      result.archived ?? [],
    ),
    first
      ? indented(
          `The rest were stored under another version of the engine, which is not damage. The first is class ${first.class} on ${first.day}, ` +
            `stored under engine ${first.storedUnder}; engine ${first.runUnder} differs at ${first.at}. gavel rerun brings ${listed(months)} up to date.`,
          0,
        )
      : '',
    outdatedViews.length > 0 ? indented(outdatedText(outdatedViews), 0) : '',
    entries > 0 ? `The ledger's head, to keep elsewhere:\n${result.head}` : '',
  ]);
}

function wholeText({ messages, events, entries, since }: VerifyResult): string {
  const what = since ? `What followed entry ${since.position}` : 'The record';
  const added = counted(entries - (since?.position ?? 0), 'ledger entry', 'ledger entries');
  return `${what} is whole: ${counted(messages, 'message')}, ${counted(events, 'event')} and ${added}.`;
}

function outdatedText(outdated: VerifyResult['otherEngine']): string {
  const views = [...groupBy(outdated, ({ part }) => part)].map(
    ([part, its]) => `the ${part} of ${counted(its.length, 'revision')}`,
  );
  const months = [...new Set(outdated.map(({ day }) => monthOf(day)))];
  return (
    `This version of Gavel draws ${listed(views)} differently from the same events, which is not damage. ` +
    `gavel rerun --views brings ${listed(months)} up to date.`
  );
}
