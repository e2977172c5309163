import { createCipheriv, createDecipheriv } from 'node:crypto';
import { InputError } from '#base';
import type { Feed, Place } from '#live';
import type { LiveDayState } from '#store';

/** How far a reader has come: through so many of a commit's items. */
export interface StreamPlace extends Place {
  readonly items: number;
}

/** Past every item of a commit. */
export const ALL_ITEMS = 2 ** 31;
const NO_DAY = '0';

// One block of AES, so that a member cannot count others' events from the gaps between its ids.
const CIPHER = 'aes-256-ecb';
const keyOf = ({ aliasKey }: LiveDayState): Buffer => Buffer.from(aliasKey, 'hex');

export function streamIds(day: LiveDayState | null): (place: StreamPlace) => string {
  if (!day) return () => NO_DAY;
  const cipher = createCipheriv(CIPHER, keyOf(day), null).setAutoPadding(false);
  const block = Buffer.alloc(16);
  return ({ position, items }) => {
    block.writeUInt32BE(position, 0);
    block.writeUInt32BE(items, 4);
    return `${day.importId}.${cipher.update(block).toString('base64url')}`;
  };
}

export async function parseStreamId(id: string, feed: Feed): Promise<StreamPlace> {
  if (id === NO_DAY) return { importId: 0, position: 0, items: ALL_ITEMS };
  const [, importId, sealed = ''] = /^(\d{1,9})\.([\w-]{22})$/.exec(id) ?? [];
  const day = await feed.dayOf(Number(importId));
  const block =
    day && createDecipheriv(CIPHER, keyOf(day), null).setAutoPadding(false).update(Buffer.from(sealed, 'base64url'));
  if (block?.readBigUInt64BE(8) !== 0n) throw new InputError('That is not the id of an event in this stream.');
  return { importId: Number(importId), position: block.readUInt32BE(0), items: block.readUInt32BE(4) };
}
