import {
  formatPrice,
  SIDES,
  type Cents,
  type ExchangeTime,
  type Message,
  type Micros,
  type Source,
  type Side,
  type TapeTrade,
} from '#market';
import { originLabel, textColumn, type Cell, type Table } from '#tables';
import type { CaseTrading } from '../files/trading.js';

/*
 * What may go to a member. Each cell is picked by name, since a message of its own can still name
 * another firm or that firm's order: a response names its auction, and an AIM order its contra.
 */

const KINDS: Partial<Record<Message['type'], string>> = {
  order: 'Order',
  aim: 'AIM order',
  complex: 'Complex order',
  response: 'Response',
  cancel: 'Cancel',
  quote: 'Quote',
};

const price = (cents: Cents | null): Cell => (cents === null ? undefined : formatPrice(cents));

export function senderOf(message: Message): string | null {
  return message.type in KINDS && 'firm' in message ? (message.firm ?? null) : null;
}

export function memberTables(firm: string, { messages, executions }: CaseTrading, time: ExchangeTime): Table[] {
  const nameOf = (root: string, ts: Micros, id: string): string => `${root}/${time.tradingDay(ts).day}/${id}`;
  const ids = new Set(
    messages.flatMap((one) =>
      senderOf(one) === firm && one.type !== 'cancel' && 'id' in one ? nameOf(one.class, one.ts, one.id) : [],
    ),
  );
  // A cancel need not say whose it is.
  const own = messages.filter(
    (one) =>
      senderOf(one) === firm ||
      (one.type === 'cancel' && one.firm === null && ids.has(nameOf(one.class, one.ts, one.id))),
  );
  // The engine runs several firms' contra orders as one, whose fills are not this firm's alone.
  const pooled = new Set(
    messages.flatMap((one) => (one.type === 'aim' && one.contras ? nameOf(one.class, one.ts, `contra:${one.id}`) : [])),
  );
  const isOwn = (trade: TapeTrade, source: Source, side: Side): boolean =>
    trade[`${side}Firm`] === firm && (source === 'record' || !pooled.has(nameOf(trade.class, trade.ts, trade[side])));
  const sent: Table = {
    name: 'Your messages',
    title: 'Orders, responses, cancels and quotes that your firm sent',
    note: 'In exchange time. A quote has a row for each side.',
    columns: [
      { header: 'Time', kind: 'time' },
      ...[textColumn('Kind'), textColumn('Id'), textColumn('Series', 30), textColumn('Side')],
      { header: 'Quantity', kind: 'count' },
      { header: 'Price', kind: 'price' },
      ...[textColumn('Origin'), textColumn('Account')],
    ],
    rows: own.flatMap((message) =>
      termsOf(message).map((terms) => [time.format(message.ts), KINDS[message.type], ...terms]),
    ),
    long: true,
  };
  const traded: Table = {
    name: 'Your executions',
    title: "Your firm's side of the trades",
    note: 'In exchange time. Busted trades are left out.',
    columns: [
      { header: 'Time', kind: 'time' },
      ...[textColumn('Series'), textColumn('Side')],
      { header: 'Contracts', kind: 'count' },
      { header: 'Price', kind: 'price' },
      ...[textColumn('Your order'), textColumn('Source')],
    ],
    rows: executions.flatMap(({ trade, source }) =>
      SIDES.filter((side) => isOwn(trade, source, side)).map((side) => [
        ...[time.format(trade.ts), trade.series, side, trade.qty, price(trade.price), partyOf(trade[side])],
        source === 'record' ? "The exchange's record" : 'The auction engine',
      ]),
    ),
    long: true,
  };
  return [sent, traded];
}

/** A contra order goes by the id of the Agency Order, which may be another firm's. */
function partyOf(party: string): string {
  return party.startsWith('contra:') ? 'A contra order' : party.startsWith('quote:') ? 'Your quote' : party;
}

function termsOf(message: Message): Cell[][] {
  const none = undefined;
  switch (message.type) {
    case 'quote':
      return [
        [none, message.series, 'bid', message.bidSize, price(message.bid)],
        [none, message.series, 'offer', message.askSize, price(message.ask)],
      ];
    case 'cancel':
      return [[message.id, message.series ?? none, none, message.qty ?? none]];
    case 'response':
      return [
        [
          message.id,
          message.series ?? message.class,
          message.side ?? none,
          message.qty,
          price(message.price),
          originLabel(message.origin),
        ],
      ];
    case 'order':
    case 'aim':
    case 'complex': {
      const series =
        message.type === 'complex'
          ? message.legs.map((leg) => `${leg.side} ${leg.ratio} ${leg.series}`).join(', ')
          : message.series;
      return [
        [
          message.id,
          series,
          message.side,
          message.qty,
          price(message.price),
          originLabel(message.origin),
          message.account ?? none,
        ],
      ];
    }
    default:
      return [];
  }
}
