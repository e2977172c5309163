import { StreamableFile } from '@nestjs/common';
import type { Response } from 'express';

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

/** Only a name's plainest characters go into the header as they are. Any others follow, encoded (RFC 6266). */
export function attachment(given: string): string {
  const name = given.replace(/[^\p{L}\p{M}\p{N} ._()-]+/gu, '-');
  const plain = name.replace(/[^\w.-]+/g, '-');
  const encoded = encodeURIComponent(name).replace(/[()]/g, (char) => `%${char.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${plain}"${plain === name ? '' : `; filename*=UTF-8''${encoded}`}`;
}

export function workbookFile(bytes: Uint8Array, name: string): StreamableFile {
  return new StreamableFile(bytes, { type: XLSX, disposition: attachment(`${name}.xlsx`) });
}

export function csvFile(bytes: Uint8Array, name: string): StreamableFile {
  return new StreamableFile(bytes, { type: 'text/csv; charset=utf-8', disposition: attachment(`${name}.csv`) });
}

/** Resolves once the reader can take more, and fails if it has gone. */
export function written(response: Response, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    response.once('close', reject).write(text, (error) => {
      response.off('close', reject);
      if (error) reject(error);
      else resolve();
    });
  });
}
