import { basename } from 'node:path';
import { ConflictError, entryOf, printable, sumOf, type OnProgress, type Spread } from '#base';
import {
  Intake,
  newDisagreements,
  readingDigest,
  type FileAccount,
  type InputFile,
  type StoredSettings,
} from '#intake';
import { checkZone, type ChangeSession, type Import, type Store } from '#store';
import type { ImportRequest } from './import-request.js';
import { submit, type Preview } from './preview/preview.js';
import { previewFiles } from './preview/previews.js';
import {
  findAgain,
  overlap,
  storedLogs,
  wereTogether,
  type Days,
  type FoundLog,
  type StoredLog,
} from './stored-logs.js';
import { Storing } from './storing.js';
import { refuseIfGone, standingAfter, waiting, withdraw } from './withdrawals.js';

export interface ImportedFile {
  readonly path: string;
  readonly stored: Import;
  /** True if a standing import has these very bytes, so that they were not read again. */
  readonly known: boolean;
  /** What became of its lines, if it was read. */
  readonly account: FileAccount | null;
}

export interface Imported {
  readonly files: readonly ImportedFile[];
  /** Files in the directories given that are not order flow. */
  readonly passedOver: readonly string[];
  /** Stored FIX logs that read otherwise beside these: the import that was withdrawn, and the one in its place. */
  readonly readAgain: readonly { readonly path: string; readonly was: number; readonly now: number }[];
  /** `null` unless it withdrew something, was asked to, or was a dry run. */
  readonly preview: Preview | null;
}

/** A file of the command, and the import that holds its bytes if one does. */
interface Given {
  readonly file: InputFile;
  /** A standing import, or an earlier file of the same command. */
  readonly same: Import | Given | undefined;
  /** A standing import that it is to be stored again beside. */
  readonly doubted: Import | undefined;
}

const READ_AGAIN = 'Read again together with other FIX logs';

/**
 * Checks and stores files, all or nothing. Their messages reach no report until they are replayed. `spreadFor` gives
 * somewhere to run the work that needs no order, for so many bytes.
 */
export async function importFiles(
  store: Store,
  request: ImportRequest,
  onProgress: OnProgress,
  spreadFor?: (bytes: number) => Spread,
): Promise<Imported> {
  const { paths, names, time, actor, quarantine, replacing, dryRun, options = {} } = request;
  const intake = new Intake(time, quarantine, options);
  const files = await intake.open(paths, names);
  const spread = spreadFor?.(sumOf(files, ({ size }) => size ?? Infinity));
  const daysOf = (file: InputFile): Promise<Days | null> =>
    intake.daysOfLog(file, () => {
      onProgress({ stage: 'Storing', messages: 0, share: 0 });
    });
  // A FIX log is read with those that are stored, a pipe may turn out to be one, and a correction withdraws files.
  let isPlain = replacing === undefined;
  for (const file of files) isPlain &&= file.size !== null && (await daysOf(file)) === null;
  const adding = isPlain ? files.map(({ size }) => size ?? 0) : undefined;
  const work = async (session: ChangeSession): Promise<Imported> => {
    checkZone(session.log, time);
    // An import that cannot be withdrawn is refused before any file is read.
    standingAfter(session, replacing?.importIds ?? []);
    const storing = new Storing(store, intake, session, request, onProgress, spread);
    const given = await recognize(store, session, files, request);
    const fresh = given.filter(({ same }) => !same).map(({ file }) => file);
    const { found, apart, superseded } = await logsFor(store, session, request, given, storing);
    await storing.read(fresh, found);
    await session.takeTurn();
    checkZone(session.log, time);
    const stored = await storing.finish(intake.finish(await storedSettings(session, request)), apart);

    const readAgain = [...found, ...superseded].flatMap(({ file, stored: was }) => {
      const now = stored.get(file);
      return now ? { path: file.name, was: was.id, now: now.id } : [];
    });
    const imported = given.flatMap(({ file, same }): ImportedFile | [] => {
      const first = same && 'file' in same ? same.file : file;
      const again = readAgain.find(({ was }) => same && 'id' in same && was === same.id);
      const own = stored.get(first) ?? [...stored.values()].find(({ id }) => id === again?.now);
      const one = own ?? (same && 'id' in same ? same : undefined);
      const known = !stored.has(file);
      return one ? { path: file.name, stored: one, known, account: known ? null : (one.account as FileAccount) } : [];
    });
    // A file that is already stored goes by the name that it has now.
    const asGiven = imported.map(({ path, stored: { id, fileSha256, readingDigest, messages, quarantined } }) => {
      return { id, fileName: printable(basename(path)), fileSha256, readingDigest, messages, quarantined };
    });
    const incoming = [...new Map(asGiven.map((one) => [one.id, one])).values()];
    const [ids, withdrawing] = [incoming.map(({ id }) => id), replacing?.importIds ?? []];
    refuseIfGone(session, withdrawing, incoming);
    if (replacing) await withdraw(session, { ...replacing, actor }, ids);
    for (const { was, now } of readAgain)
      await withdraw(session, { importIds: [was], reason: READ_AGAIN, actor }, [now]);
    const isPreviewed = dryRun === true || replacing !== undefined || readAgain.length > 0;
    const preview = isPreviewed
      ? await submit(await previewFiles(session, { withdrawing, incoming, readAgain }), request)
      : null;
    return { files: imported, passedOver: intake.passedOver, readAgain, preview };
  };
  return store.journal.changing(waiting(onProgress), work, { isTrial: dryRun, adding });
}

async function storedSettings(session: ChangeSession, { replacing }: ImportRequest): Promise<StoredSettings> {
  const remaining = standingAfter(session, replacing?.importIds ?? []);
  return {
    messages: await session.classMessages(remaining.map(({ id }) => id)),
    fileNames: new Map(session.log.imports.map(({ id, fileName }) => [id, fileName])),
  };
}

/** A shortcut only: messages that come again in any other form are found when they are merged. */
async function recognize(
  store: Store,
  { log: { standing } }: ChangeSession,
  files: readonly InputFile[],
  { options = {}, replacing }: ImportRequest,
): Promise<Given[]> {
  const given: Given[] = [];
  const hashes = new Map<InputFile, Promise<string>>();
  const hashOf = (file: InputFile): Promise<string> => entryOf(hashes, file, () => file.hashAhead());
  for (const file of files) {
    const digest = readingDigest(options, file.name);
    const alike = standing.filter((one) => one.readingDigest === digest && one.fileBytes === file.size);
    const hash = alike.length > 0 ? await hashOf(file) : undefined;
    const stored = alike.findLast(({ fileSha256 }) => fileSha256 === hash);
    if (stored && replacing?.importIds.includes(stored.id)) {
      throw new ConflictError(
        `${printable(file.name)} is the very file that import ${stored.id} holds, so it corrects nothing`,
      );
    }
    const doubted = stored && (await isNowInDoubt(store, file, stored, standing)) ? stored : undefined;
    let same: Given['same'] = doubted ? undefined : stored;
    for (const other of given) {
      if (same || other.same || file.size === null || other.file.size !== file.size) continue;
      if (readingDigest(options, other.file.name) !== digest) continue;
      if ((await hashOf(other.file)) === (await hashOf(file))) same = other;
    }
    given.push({ file, same, doubted });
  }
  return given;
}

/** The stored logs that must be read with the command's, those that cannot be, and those that its own take over from. */
async function logsFor(
  store: Store,
  { log }: ChangeSession,
  { paths, names = paths, replacing, options = {} }: ImportRequest,
  given: readonly Given[],
  storing: Storing,
): Promise<{ found: FoundLog[]; apart: StoredLog[]; superseded: FoundLog[] }> {
  const standing = await storedLogs(store, log, replacing?.importIds);
  const superseded = standing.flatMap((one) => {
    const again = given.find(({ doubted, same }) => !same && doubted === one.stored);
    return again ? { ...one, file: again.file } : [];
  });
  const logs = standing.filter((one) => !superseded.some(({ stored }) => stored === one.stored));
  if (logs.length === 0) return { found: [], apart: [], superseded };

  const known = new Map<number, InputFile>();
  const days: (Days | null)[] = [];
  for (const { file, same } of given) {
    if (!same) days.push(await storing.daysOf(file));
    else if ('id' in same && !known.has(same.id)) known.set(same.id, file);
  }
  // Logs of different days are read again only when they are asked for by name, and alone.
  const isAskedFor = ({ stored }: StoredLog): boolean =>
    days.length === 0 && names.includes(known.get(stored.id)?.name ?? '');
  const isUnsettled = (one: StoredLog): boolean =>
    one.hasLostPartner ||
    logs.some((other) => {
      const belongs = overlap(one.days, other.days) || (isAskedFor(one) && isAskedFor(other));
      return belongs && other.readWith !== null && !wereTogether(one, other);
    });
  const wanted = logs.filter(
    (one) =>
      days.some((own) => overlap(own, one.days)) ||
      (one.readWith?.some((id) => replacing?.importIds.includes(id)) ?? false) ||
      (known.has(one.stored.id) && one.readWith !== null && isUnsettled(one)),
  );
  const beside = given.map(({ file }) => file);
  const found = await findAgain(wanted, logs, { known, beside, options });
  return { found, apart: logs.filter((one) => !found.some(({ stored }) => stored === one.stored)), superseded };
}

/** An account is sealed, so a file that a later manifest disagrees with is stored again. Its messages count once. */
async function isNowInDoubt(
  store: Store,
  file: InputFile,
  { id }: Import,
  standing: readonly Import[],
): Promise<boolean> {
  if (file.claims.companions.length + file.claims.absent.length === 0) return false;
  const account = (await store.lines.accountOf(id)) as FileAccount | null;
  return (await newDisagreements(file, account, standing)).length > 0;
}
