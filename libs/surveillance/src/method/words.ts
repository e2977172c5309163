import { counted, formatCount } from '#base';
import { formatPrice, MECHANISMS, type MechanismName } from '#market';
import { MEASURE, type AimFacts } from '../watches/measures.js';
import type { CountTable } from './count-table.js';

export function aimOrder({ side, qty, price }: AimFacts): string {
  return `AIM order to ${side} ${qty}${price > 0 ? ` at ${formatPrice(price)}` : ''}`;
}

/* What a detector says when it lacks its data. */

export function withoutAuctions(counts: CountTable, mechanisms: readonly MechanismName[] = MECHANISMS): string[] {
  const [started] = counts.total(...mechanisms.map(MEASURE.auctions));
  const names = mechanisms.map((mechanism) => mechanism.toUpperCase()).join(', ');
  return started === 0 ? [`no auction ran (${names}), so there was nothing to test`] : [];
}

export function withoutFirms(counts: CountTable): string[] {
  const [orders = 0, undeclared = 0] = counts.total(MEASURE.orders);
  const share = `${formatCount(undeclared)} of ${counted(orders, 'order')}`;
  return undeclared > 0
    ? [`${share} came from firms that no firm message declares, so their affiliates are not known`]
    : [];
}

export function withoutOrigins(counts: CountTable): string[] {
  const [orders = 0, , principal = 0] = counts.total(MEASURE.orders);
  return orders > 0 && principal === 0
    ? ["every order's origin is customer, so a firm's own orders cannot be told apart"]
    : [];
}

/** With one initiator, there are no like auctions. */
export function withoutOtherInitiators(counts: CountTable): string[] {
  const initiators = counts.groups.filter((group) => counts.of(group, MEASURE.auctions('aim'))[0] !== 0);
  return initiators.length === 1
    ? ['one group started every AIM auction, so there were no like auctions to compare its own with']
    : [];
}

export function withoutOrdersAccounts(counts: CountTable): string[] {
  const [orders = 0, , , lacking = 0] = counts.total(MEASURE.orders);
  return lacking > 0
    ? [`${formatCount(lacking)} of ${counted(orders, 'order')} had no account, and could not be tested by it`]
    : [];
}

export function withoutAccounts(counts: CountTable, needed: 'account' | 'account or contraAccount'): string[] {
  const totals = counts.total(MEASURE.aimOrders);
  const [orders = 0, lacking = 0] = [totals[0], totals[needed === 'account' ? 1 : 2]];
  const share = `${formatCount(lacking)} of ${counted(orders, 'AIM order')}`;
  return [
    ...withoutAuctions(counts, ['aim']),
    ...(lacking > 0 ? [`${share} had no ${needed}, and could not be tested`] : []),
  ];
}
