import {
  auctionRef,
  type Cents,
  type Day,
  type EndReason,
  type ExchangeTime,
  type MessageRef,
  type Micros,
  MICROS_PER_MS,
  priceOrNull,
  type Side,
} from '#market';
import { reasonLabel } from '#tables';

/** A thing as it is listed. */
export interface Listing {
  readonly ts: string;
  readonly day: Day;
  readonly class: string;
  readonly series: string | null;
  readonly what: string;
  readonly qty: number | null;
  readonly price: string | null;
  /** `CLASS/DAY/ID`, as `gavel explain` takes it. */
  readonly auction: string | null;
  readonly message: MessageRef | null;
}

type About =
  | { id: string; firm: string; side: Side }
  | { buy: string; sell: string; rule: string }
  | { firm: string | null; side: Side | null; reason: EndReason; endedBy: string | null; elapsed: Micros };

/** The same as Postgres gives it. `auction` is the id alone. */
export interface Listed extends Omit<Listing, 'ts' | 'what' | 'price'> {
  readonly ts: Micros;
  readonly price: Cents | null;
  readonly about: About;
}

export const LISTED_COLUMNS = 'ts, day, class, series, about, qty, price, auction, message';

export function listingOf(listed: Listed, time: ExchangeTime): Listing {
  const { ts, day, class: root, series, about, qty, price, auction, message } = listed;
  return {
    ts: time.format(ts),
    day,
    class: root,
    series,
    what: describe(about),
    qty,
    price: priceOrNull(price),
    auction: auction === null ? null : auctionRef({ class: root, day, auction }),
    message,
  };
}

function describe(about: About): string {
  if ('id' in about) return `${about.id}: ${about.firm} to ${about.side}`;
  if ('rule' in about) return `${about.buy} from ${about.sell}, ${about.rule}`;
  const { firm, side, reason, endedBy, elapsed } = about;
  const ending = reasonLabel(reason).replace(/^./, (first) => first.toLowerCase());
  const by = endedBy === null ? '' : ` by ${endedBy}`;
  return `${firm ?? 'A firm'} to ${side ?? 'trade'}; ${ending}${by} after ${elapsed / MICROS_PER_MS} ms`;
}
