import type { TapeEvent } from '#market';
import { RowLayout } from './row-layout.js';

export const EVENT_LAYOUT = new RowLayout({
  ts: 'ts_micros',
  type: 'type',
  class: 'class',
  series: 'series',
  id: 'id',
  firm: 'firm',
  side: 'side',
  qty: 'qty',
  price: 'price_cents',
  auction: 'auction',
  reason: 'reason',
  buy: 'buy',
  sell: 'sell',
  buyFirm: 'buy_firm',
  sellFirm: 'sell_firm',
  buyOrderQty: 'buy_order_qty',
  sellOrderQty: 'sell_order_qty',
  owner: 'owner',
  counterparty: 'counterparty',
  rule: 'rule',
  basis: 'basis',
});

/** A select list that gives a row of `events` as `eventOf` takes it. */
export const EVENT_FIELDS = EVENT_LAYOUT.columns
  .map((column, index) => `${column} AS "${EVENT_LAYOUT.fields[index] ?? column}"`)
  .join(', ');

/** A field that the event's type does not have comes back as `null`. */
export function eventOf({ detail, ...fields }: { detail: object | null }): TapeEvent {
  return { ...fields, ...detail } as TapeEvent;
}
