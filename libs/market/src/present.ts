import type { ExchangeTime } from './exchange-time.js';
import type { Message } from './messages.js';
import { formatPrice, type Cents } from './price.js';
import { ALL_CLASSES, parseSeries } from './series.js';
import type { SettingsChange } from './settings.js';
import type { TapeEvent } from './tape-events.js';
import type { Micros } from './time.js';

/* Events and messages as users see them: dollars as text, exchange time, and no empty fields. */

const PRICE_FIELDS = new Set([
  ...['price', 'stop', 'nationalBid', 'nationalAsk'],
  ...['bid', 'ask', 'stopPrice', 'autoMatchLimit', 'aimIncrement', 'complexIncrement'],
]);

/** A message's times, besides `ts`. */
export const TIME_FIELDS: readonly string[] = ['startedAt', 'endedAt', 'buyEnteredAt', 'sellEnteredAt'];

function inDollars(fields: object): Record<string, unknown> {
  const shown: Record<string, unknown> = {};
  for (const [field, value] of Object.entries(fields)) {
    if (value !== null) shown[field] = PRICE_FIELDS.has(field) ? formatPrice(value as Cents) : value;
  }
  return shown;
}

export function presentEvent(event: TapeEvent, time: ExchangeTime): Record<string, unknown> {
  const shown = inDollars(event);
  shown.ts = time.format(event.ts);
  delete shown.placedAt;
  return shown;
}

/** As a line of a file would give it, so that it can be read in again. */
export function presentMessage(message: Message, time: ExchangeTime): Record<string, unknown> {
  const { ts, type, seq, class: root } = message;
  const series = 'series' in message ? message.series : null;
  const hasClass = type === 'class' || root !== (series === null ? ALL_CLASSES : parseSeries(series).class);
  const envelope = { source: null, line: null, ts: time.format(ts), seq: seq || null, class: hasClass ? root : null };
  const shown: Record<string, unknown> = { ts, type, ...inDollars({ ...message, ...envelope, ...ownFields(message) }) };
  for (const field of TIME_FIELDS) if (field in shown) shown[field] = time.format(shown[field] as Micros);
  return message.type === 'class' ? { ...shown, ...presentSettings(message.settings) } : shown;
}

export function presentSettings(settings: SettingsChange): Record<string, unknown> {
  const takenBack = Object.entries(settings).filter(([, value]) => value === null);
  return { ...inDollars(settings), ...Object.fromEntries(takenBack) };
}

function ownFields(message: Message): object {
  if (message.type === 'class') return { settings: null, synthetic: message.synthetic || null };
  if (message.type === 'aim') return { autoMatch: message.stopPrice === null || null };
  if (message.type === 'order') return { manual: message.manual || null };
  if (message.type !== 'quote' && message.type !== 'away') return {};
  return { bidSize: message.bidSize || null, askSize: message.askSize || null };
}
