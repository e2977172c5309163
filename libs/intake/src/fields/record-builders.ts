import { entryOf, quoted, ValueError } from '#base';
import {
  MICROS_PER_SECOND,
  ORIGINS,
  parseDay,
  PARTY_KINDS,
  SIDES,
  type Day,
  type RecordedMessage,
  type RecordedTradeMessage,
} from '#market';
import { given, inSeries, inSeriesOrClass, type Build, type Calendar } from './build.js';
import * as value from './values.js';

/** No auction runs as long. An end this far off is in another time zone, or of another auction. */
const LONGEST_AUCTION_S = 1800;

const origin = value.oneOf(ORIGINS);
const kind = value.oneOf(PARTY_KINDS);
const lockedAt = value.oneOf(['bid', 'offer']);

/** An exchange's own word for a mechanism or a reason, spelt as Gavel spells its own. */
function word(given: unknown): string {
  const spelt = value
    .name(given)
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
  if (/^\w{1,40}$/.test(spelt)) return spelt;
  throw new ValueError(`${quoted(given)} is not a word of up to 40 letters, digits and underscores`);
}

function day(given: unknown): Day {
  return parseDay(value.text(given));
}

const OF_A_TRADE = { tradeId: value.name, aggressor: value.side, auction: value.name };

/** Made once for a file, since a record has a trade for every few orders. */
const partyReaders = new WeakMap<Calendar, Record<string, value.Read<unknown>>>();

function readersOfParties({ timestamp }: Calendar): Record<string, value.Read<unknown>> {
  const readers = {
    Kind: kind,
    Firm: value.name,
    Origin: origin,
    OrderQty: value.quantity,
    EnteredAt: timestamp,
    CapacityCode: value.name,
    ExecId: value.name,
  };
  return Object.fromEntries(
    SIDES.flatMap((side) => Object.entries(readers).map(([fact, read]) => [side + fact, read])),
  );
}

export const RECORD_BUILDERS: { readonly [T in RecordedMessage['type']]: Build<T> } = {
  recorded_auction: (fields, stamp, calendar) => {
    const { timestamp } = calendar;
    const message = {
      type: 'recorded_auction',
      ...stamp,
      ...inSeriesOrClass(fields),
      id: fields.required('id', value.newId),
      mechanism: fields.required('mechanism', word),
      endedAt: fields.required('endedAt', timestamp),
      reason: fields.required('reason', word),
      ...given(fields, { startedAt: timestamp, endedBy: value.name, lockedAt }),
      ...given(fields, { nationalBid: value.priceOrZero, nationalAsk: value.priceOrZero }),
      ...given(fields, { firm: value.name, side: value.side, qty: value.quantity, autoMatch: value.flag }),
      ...given(fields, { stopPrice: fields.has('series') ? value.price : value.netPrice }),
      ...given(fields, { contraFirm: value.name, contraOrigin: origin }),
    } as const;
    const lasted = message.endedAt - ((message as { startedAt?: number }).startedAt ?? stamp.ts);
    if (fields.failed) return message;
    if (lasted < 0) fields.refuse('endedAt', 'is before the start');
    else if (lasted > LONGEST_AUCTION_S * MICROS_PER_SECOND)
      fields.refuse('endedAt', `is over ${LONGEST_AUCTION_S / 60} minutes after the start; are both in one time zone?`);
    if (message.mechanism === 'aim' && message.series === null)
      fields.refuse('series', 'is missing; AIM is for one series');
    return message;
  },

  recorded_trade: (fields, { ts, seq, source, line }, calendar) => {
    if (!fields.has('buy') && !fields.has('sell')) fields.refuse('buy', 'is missing; give buy, sell or both');
    const parties = given(
      fields,
      entryOf(partyReaders, calendar, () => readersOfParties(calendar)),
    );
    const { class: root, series } = inSeries(fields);
    const trade: RecordedTradeMessage = {
      type: 'recorded_trade',
      ts,
      seq,
      source,
      line,
      class: root,
      series,
      price: fields.required('price', value.price),
      qty: fields.required('qty', value.quantity),
      buy: fields.optional('buy', value.name),
      sell: fields.optional('sell', value.name),
    };
    return Object.assign(trade, given(fields, OF_A_TRADE), parties);
  },

  recorded_bust: (fields, stamp, calendar) => {
    const message = {
      type: 'recorded_bust',
      ...stamp,
      ...inSeriesOrClass(fields),
      tradeId: fields.required('tradeId', value.name),
      tradeDay: fields.required('tradeDay', day),
      price: fields.optional('price', value.price),
      qty: fields.optional('qty', value.quantity),
    } as const;
    if (fields.has('price') !== fields.has('qty'))
      fields.refuse(fields.has('qty') ? 'price' : 'qty', 'is missing; a correction gives both, and a break neither');
    if (!fields.failed && message.tradeDay > calendar.dayOf(stamp.ts)) fields.refuse('tradeDay', 'is after the bust');
    return message;
  },
};
