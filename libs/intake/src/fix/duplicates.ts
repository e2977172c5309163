import { crc32 } from 'node:zlib';
import { entryOf } from '#base';
import { TAG } from './dictionary.js';
import type { Fields } from './fields.js';
import { RecentMap } from './recent-map.js';

const COPIES_REMEMBERED = 20_000;
const GAPS_REMEMBERED = 1000;

/** The reports of an execution's sides and legs may share its id. */
const REPORTED = [
  ...[TAG.ExecType, TAG.ClOrdID, TAG.OrderID, TAG.Side, TAG.LastPx, TAG.Symbol, TAG.SecurityID],
  ...[TAG.StrikePrice, TAG.PutOrCall, TAG.CFICode, TAG.MaturityMonthYear, TAG.MaturityDay, TAG.MaturityDate],
];

/** What one side of a session has sent. */
interface Direction {
  /** The sequence numbers seen since they last began again. */
  readonly ranges: [from: number, to: number][];
  /** A sum of each recent message, by the remainder of its number. */
  readonly sums: Map<number, number>;
}

function idOf(fields: Fields): string | undefined {
  return fields.get(TAG.ExecID) ?? fields.get(TAG.ClOrdID) ?? fields.get(TAG.QuoteID);
}

/** Finds messages that the log has already given. One marked as a possible duplicate may well be the only copy. */
export class Duplicates {
  private readonly directions = new Map<string, Direction>();
  private readonly quoteIds = new RecentMap<string>(COPIES_REMEMBERED);
  /** The trading day on which each id was used. */
  private readonly ids = new RecentMap<string>();

  age(): void {
    this.ids.age();
  }

  /** Whether it is the same transmission again: sent on request, or logged by both ends. */
  isCopy(fields: Fields, type: string): boolean {
    const number = Number(fields.get(TAG.MsgSeqNum));
    if (!Number.isSafeInteger(number)) return false;
    const direction = `${fields.get(TAG.SenderCompID) ?? ''}\n${fields.get(TAG.TargetCompID) ?? ''}`;
    const { ranges, sums } = entryOf(this.directions, direction, (): Direction => ({ ranges: [], sums: new Map() }));
    const isSeen = ranges.some(([from, to]) => from <= number && number <= to);
    const sum = crc32(fields.values.join()) | 0;
    if (isSeen && sums.get(number % COPIES_REMEMBERED) === sum) return true;
    sums.set(number % COPIES_REMEMBERED, sum);
    // Orders and executions have ids of their own, which are surer than a number that starts again.
    if (isSeen && fields.get(TAG.PossDupFlag) === 'Y')
      return type === 'S' || type === 'i' || type === 'Z' || type === 'b';
    if (isSeen || fields.get(TAG.ResetSeqNumFlag) === 'Y') ranges.length = 0;
    const last = ranges.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else if (ranges.push([number, number]) > GAPS_REMEMBERED) ranges.shift();
    return false;
  }

  /** Whether it says that it may have been sent before, and its id shows that it was. */
  isResent(fields: Fields, type: string, day: string): boolean {
    const id = idOf(fields);
    if (id === undefined) return false;
    const about = type === '8' ? REPORTED : [];
    const tags = [TAG.SenderCompID, TAG.TargetCompID, TAG.OnBehalfOfCompID, ...about];
    const key = [type, id, ...tags.map((tag) => fields.get(tag))].join('\n');
    const isOrder = fields.get(TAG.ClOrdID) !== undefined;
    const known = isOrder ? this.ids : this.quoteIds;
    // Some firms give every quote the same id, so for quotes a sequence number that was not seen counts for more.
    const isMarked = fields.get(TAG.PossResend) === 'Y' || (fields.get(TAG.PossDupFlag) === 'Y' && isOrder);
    if (isMarked && known.get(key) === day) return true;
    known.set(key, day);
    return false;
  }
}
