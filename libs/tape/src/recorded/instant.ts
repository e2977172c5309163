import { entryOf } from '#base';
import { isQuoteParty, quoteParty } from '#engine';
import { isRecorded, isRefused, SIDES, type Message, type RecordedMessage, type RecordedTradeMessage } from '#market';
import { isEndedBy, type KnownAuction } from './auctions.js';

/** An instant's recorded rows, by the message that caused each. A timer's are under `null`. */
export type RowsByCause = ReadonlyMap<Message | null, readonly RecordedMessage[]>;

const BY_A_TIMER = -1;

/**
 * Files have no order among them within one instant. So each recorded row goes with the request that
 * brought it about, as an engine's events would.
 */
export function rowsByCause(messages: readonly Message[], ending: readonly KnownAuction[]): RowsByCause {
  const causes = new Causes(messages, ending);
  const rowsOf = new Map<Message | null, RecordedMessage[]>();
  messages.forEach((row, place) => {
    if (isRecorded(row)) entryOf(rowsOf, messages[causes.of(row, place)] ?? null, () => []).push(row);
  });
  for (const [cause, rows] of rowsOf)
    if (rows.length > 1 && cause && 'id' in cause) putStartInPlace(rows, cause.id, cause.type === 'aim', causes);
  return rowsOf;
}

/** An order first ends any auction in its way, and trades with the book. Only then does its own auction start. */
function putStartInPlace(rows: RecordedMessage[], id: string, isAim: boolean, causes: Causes): void {
  const start = rows.findIndex((row) => row.type === 'recorded_auction');
  if (start < 0) return;
  const [row] = rows.splice(start, 1) as [RecordedMessage];
  const isEarlier = (one: RecordedMessage): boolean =>
    one.type === 'recorded_trade' &&
    one.auction !== id &&
    (causes.isOfAnEnding(one) || one.buy === id || one.sell === id);
  rows.splice(isAim ? 0 : rows.findLastIndex(isEarlier) + 1, 0, row);
}

class Causes {
  /** By the name that a row would give it, the places of each request. */
  private readonly named = new Map<string, number[]>();
  /** By auction: the place of the request that ended it. */
  private readonly enders = new Map<string, number>();
  /** Auctions that both start and end in this instant. */
  private readonly fleeting = new Set<string>();

  constructor(
    private readonly messages: readonly Message[],
    ending: readonly KnownAuction[],
  ) {
    messages.forEach((message, place) => {
      if (message.type === 'recorded_auction' && message.endedAt === message.ts) this.fleeting.add(message.id);
      if (isRecorded(message) || isRefused(message) || message.type === 'cancel') return;
      const name =
        message.type === 'quote'
          ? `${quoteParty(message.firm)} ${message.series}`
          : 'id' in message
            ? message.id
            : null;
      if (name !== null) entryOf(this.named, name, () => []).push(place);
    });
    for (const auction of ending) {
      const ender = messages.findLastIndex((one) => isEndedBy(auction, one));
      if (ender >= 0 || auction.row.reason === 'timer') this.enders.set(auction.row.id, ender);
    }
  }

  isOfAnEnding(row: RecordedTradeMessage): boolean {
    return namesIn(row).some((name) => this.enders.has(name));
  }

  /** The place of the last request that it names or, failing that, of any. */
  of(row: RecordedMessage, place: number): number {
    const { messages, named, enders } = this;
    if (row.type === 'recorded_bust') return place;
    if (row.type === 'recorded_auction') return named.get(row.id)?.at(-1) ?? place;
    const isBefore = (other: number): boolean => other < place || messages[other]?.source !== row.source;
    const lastRequest = (among: (other: number) => boolean): number =>
      messages.findLastIndex((one, other) => !isRecorded(one) && among(other));
    const names = namesIn(row);
    const own = enders.get(row.auction ?? '');
    if (own !== undefined && this.isAtTheEnd(row, own)) return own;
    if (names.some((name) => this.fleeting.has(name)) && lastRequest(isBefore) >= 0) return lastRequest(isBefore);

    // A quote may be sent again just after it has traded. Where a file has it later, that counts only for the aggressor.
    const quotes = SIDES.flatMap((side) => {
      const places = named.get(`${row[side] ?? ''} ${row.series}`) ?? [];
      return places.some(isBefore) || row.aggressor !== side ? places.filter(isBefore) : places;
    });
    const orders = SIDES.flatMap((side) => named.get(row[side] ?? '') ?? []);
    const candidates = [...quotes, ...orders, ...names.flatMap((name) => enders.get(name) ?? [])];
    if (candidates.length > 0) return Math.max(...candidates);
    if (lastRequest(isBefore) >= 0) return lastRequest(isBefore);
    const isTimers = [...enders.values()].includes(BY_A_TIMER) || SIDES.every((side) => isQuoteParty(row[side] ?? ''));
    return isTimers || lastRequest(() => true) < 0 ? place : lastRequest(() => true);
  }

  /** HAL also trades with an opposite order as that comes, and such a fill goes with the order. */
  private isAtTheEnd(row: RecordedTradeMessage, ender: number): boolean {
    return !SIDES.some((side) =>
      this.named.get(row[side] ?? '')?.some((other) => other < ender && this.messages[other]?.type === 'order'),
    );
  }
}

function namesIn({ auction, buy, sell }: RecordedTradeMessage): string[] {
  return [auction, buy, sell].filter((name) => typeof name === 'string');
}
