import { basename } from 'node:path';
import { Intake, type InputFile } from '#intake';
import { printable, type Actor, type ExchangeTime, type OnProgress } from '#market';
import type { AuditRecord, Import } from '#record';

export interface ImportRequest {
  readonly paths: readonly string[];
  readonly time: ExchangeTime;
  readonly actor: Actor;
}

export interface ImportedFile {
  readonly path: string;
  readonly stored: Import;
  /** True if these very bytes had been stored before, and so were not read again. */
  readonly known: boolean;
}

/** Checks and stores files, all or nothing. Their messages reach no report until they are replayed. */
export async function importFiles(
  record: AuditRecord,
  { paths, time, actor }: ImportRequest,
  onProgress: OnProgress,
): Promise<ImportedFile[]> {
  const intake = new Intake(time);
  const files = await intake.open(paths);
  const onWait = (): void => {
    onProgress({ stage: 'Waiting for another import', messages: null, share: null });
  };
  return record.journal.importing(time, onWait, async (session) => {
    const fileNames = new Map(session.earlier.map(({ id, fileName }) => [id, fileName]));
    const storedSettings = { messages: await session.classMessages(), fileNames };
    const imported: ImportedFile[] = [];
    let count = 0;
    onProgress({ stage: 'Storing', messages: 0, share: 0 });
    for (const file of files) {
      const same = await sameBytes(file, [...session.earlier, ...imported.map(({ stored }) => stored)]);
      if (same) {
        file.skip();
        imported.push({ path: file.path, stored: same, known: true });
        continue;
      }
      const writer = await session.beginFile();
      const { format, synthetic } = await intake.read(file, writer.id, async (messages) => {
        await writer.add(messages);
        count += messages.length;
        onProgress({ stage: 'Storing', messages: count, share: intake.progress });
      });
      const identity = {
        fileName: printable(basename(file.path)),
        fileSha256: file.sha256(),
        fileBytes: file.bytesRead,
      };
      const stored = await writer.finish({ ...identity, format, synthetic, actor });
      if (stored.messages > 0) imported.push({ path: file.path, stored, known: false });
    }
    intake.finish(storedSettings);
    return imported;
  });
}

/** A shortcut only: messages that come again in any other form are found when they are merged. */
async function sameBytes(file: InputFile, imports: readonly Import[]): Promise<Import | undefined> {
  const sameSize = imports.filter(({ fileBytes }) => fileBytes === file.size);
  if (sameSize.length === 0) return undefined;
  const hash = await file.hashAhead();
  return sameSize.find(({ fileSha256 }) => fileSha256 === hash);
}
