import { StreamableFile } from '@nestjs/common';

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

/** Only a file name's plainest characters go into the header. */
export function attachment(name: string): string {
  return `attachment; filename="${name.replace(/[^\w.-]+/g, '-')}"`;
}

export function workbookFile(bytes: Uint8Array, name: string): StreamableFile {
  return new StreamableFile(bytes, { type: XLSX, disposition: attachment(`${name}.xlsx`) });
}
