import { ConflictError, formatCount, ifNotFound, InputError } from '#base';
import { findAuction } from '#explain';
import { auctionRef, monthOf } from '#market';
import { readFinding } from '#reconcile';
import type { Store } from '#store';
import { readFlag } from '#surveillance';
import type { CaseItem, ItemName } from './case.js';
import { isSameItem } from './history.js';

export const MOST_ITEMS = 500;

/** Each must be in the record. One that is named twice is taken once. */
export async function findItems(store: Store, names: readonly ItemName[]): Promise<CaseItem[]> {
  requireRoom(names.length);
  const items: CaseItem[] = [];
  for (const name of names) {
    const item = await findItem(store, name);
    if (!items.some((other) => isSameItem(item, other))) items.push(item);
  }
  return items;
}

/** The findings and auctions that corrected or withdrawn data has taken away. A flag says that itself. */
export async function goneAmong(store: Store, items: readonly ItemName[]): Promise<ItemName[]> {
  const gone: ItemName[] = [];
  for (const { kind, ref } of items)
    if (kind !== 'flag' && !(await findItem(store, { kind, ref }).catch(ifNotFound))) gone.push({ kind, ref });
  return gone;
}

function requireRoom(items: number): void {
  if (items > MOST_ITEMS)
    throw new InputError(`A case can hold ${formatCount(MOST_ITEMS)} flags, findings and auctions.`);
}

export function requireNew(items: readonly CaseItem[], held: readonly CaseItem[]): void {
  const again = items.find((item) => held.some((other) => isSameItem(item, other)));
  if (again) throw new ConflictError(`The case already holds ${again.kind} ${again.ref}.`);
  requireRoom(items.length + held.length);
}

async function findItem(store: Store, { kind, ref }: ItemName): Promise<CaseItem> {
  if (kind === 'flag') {
    const { month, group, evidence } = await readFlag(store, ref);
    return { kind, ref, month, group, summary: evidence.sentence };
  }
  if (kind === 'finding') {
    const finding = await readFinding(store, ref);
    return { kind, ref: finding.ref, month: monthOf(finding.day), group: null, summary: finding.sentence };
  }
  const auction = await findAuction(store, ref);
  const { mechanism, firm, side, qty, series, day } = auction;
  const summary = `${mechanism.toUpperCase()} auction: ${firm ?? 'a firm'} to ${side ?? 'trade'} ${qty ?? 'some'} of ${series ?? 'a strategy'}.`;
  return { kind, ref: auctionRef(auction), month: monthOf(day), group: null, summary };
}
