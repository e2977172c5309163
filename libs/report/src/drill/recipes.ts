import { invariant } from '#base';
import { COUNTERPARTIES, type Counterparty, type EndReason, formatPrice, MICROS_PER_MS, priceOrNull } from '#market';
import { isSmallOrder } from '#rules';
import type { StoredAuction } from '#store';
import type { CountedAimTrade, CountedTrade, Counted } from './subjects.js';

/*
 * What is behind each figure, written from the items' definitions. Orders and trades are counted afresh
 * from the events. Auctions are the summaries that the report read, so for them only the arithmetic is checked.
 */

/** A figure is the sum of `adds` over some things or, with `outOf`, that over the sum of `outOf`. */
export interface Recipe<S extends keyof Counted = keyof Counted> {
  readonly subject: S;
  readonly form: 'sum' | 'percent' | 'average';
  /** What `adds` is in. */
  readonly unit: string;
  among(thing: Counted[S]): boolean;
  adds(thing: Counted[S]): number;
  outOf(thing: Counted[S]): number;
}

type Test<T> = (thing: T) => boolean;
type Amount<T> = (thing: T) => number;
type Weight<T> = readonly [unit: string, amount: Amount<T>];

const every = (): boolean => true;
const both =
  <T>(a: Test<T>, b: Test<T>): Test<T> =>
  (thing) =>
    a(thing) && b(thing);
const EACH = ['each', (): number => 1] as const;
const CONTRACTS: Weight<CountedTrade | CountedAimTrade> = ['contracts', ({ trade }): number => trade.qty];

/** Things of one kind, and the ways to make a figure of them. */
class Among<S extends keyof Counted> {
  constructor(
    private readonly subject: S,
    private readonly test: Test<Counted[S]> = every,
  ) {}

  where(test: Test<Counted[S]>): Among<S> {
    return new Among(this.subject, both(this.test, test));
  }

  sum([unit, adds]: Weight<Counted[S]> = EACH): Recipe<S> {
    return { subject: this.subject, form: 'sum', unit, among: this.test, adds, outOf: () => 0 };
  }

  percent(isPart: Test<Counted[S]>, weight: Weight<Counted[S]> = EACH): Recipe<S> {
    const [, amount] = weight;
    return {
      ...this.sum(weight),
      form: 'percent',
      adds: (thing) => (isPart(thing) ? amount(thing) : 0),
      outOf: amount,
    };
  }

  average(cents: Weight<Counted[S]>, outOf: Amount<Counted[S]>): Recipe<S> {
    return { ...this.sum(cents), form: 'average', outOf };
  }

  ratio(isPart: Test<Counted[S]>, weight?: Weight<Counted[S]>): Fields {
    return {
      numerator: this.where(isPart).sum(weight),
      denominator: this.sum(weight),
      percent: this.percent(isPart, weight),
    };
  }

  /** Rows that each count a part of these things, in a field called `counted`. */
  rows(counted: string, isRow: (row: string) => Test<Counted[S]>): Rows {
    return (row) => ({ [counted]: this.where(isRow(row)).sum(), percent: this.percent(isRow(row)) });
  }
}

type Rows = (row: string) => Fields;
interface Fields {
  readonly [field: string]: Recipe | Fields | undefined;
  readonly [ROWS]?: Rows;
}
const ROWS = Symbol('rows');

const auctions = new Among('auctions');
const orders = new Among('orders');
const trades = new Among('trades');
const aimTrades = new Among('aimTrades');

type Auctions = Among<'auctions'>;
const sized =
  (small: boolean): Test<StoredAuction> =>
  ({ qty }) =>
    qty !== null && isSmallOrder(qty) === small;
const ofAuction =
  (test: Test<StoredAuction>): Test<CountedAimTrade> =>
  ({ auction }) =>
    test(auction);
const hasSpread =
  (row: string): Test<StoredAuction> =>
  ({ spread }) =>
    (priceOrNull(spread) ?? 'none') === row;
const endedBy = (wanted: EndReason): Auctions => auctions.where(({ reason }) => reason === wanted);
const isAutoMatch: Test<StoredAuction> = ({ autoMatch }) => autoMatch === true;

function averageImprovement(some: Auctions, against: 'improvement' | 'stopImprovement' = 'improvement'): Recipe {
  return some.average(
    ['cents of improvement × contracts', (auction): number => auction[against] ?? 0],
    ({ contracts }) => contracts ?? 0,
  );
}

function spreads(small: boolean): Fields {
  const some = auctions.where(sized(small));
  const known = some.where(({ spread }) => spread !== null);
  return {
    average: known.average(['cents of spread', ({ spread }): number => spread ?? 0], () => 1),
    [ROWS]: some.rows('orders', hasSpread),
  };
}

function improvements(small: boolean): Fields {
  const some = aimTrades.where(ofAuction(sized(small)));
  return {
    trades: some.sum(),
    [ROWS]: some.rows(
      'trades',
      (row) =>
        ({ improvement }) =>
          priceOrNull(improvement) === row,
    ),
  };
}

function improvementsInAuctions(small: boolean): Fields {
  const some = auctions.where(sized(small)).where(({ contracts }) => contracts !== 0);
  const isRow =
    (row: string): Test<StoredAuction> =>
    ({ improvement, contracts }) =>
      formatPrice(Math.floor((improvement ?? 0) / (contracts ?? 1))) === row;
  return { auctions: some.sum(), [ROWS]: some.rows('auctions', isRow) };
}

function shares(row: string, small: boolean): Fields {
  const some = aimTrades.where(ofAuction(both(hasSpread(row), sized(small))));
  const share = (kind: Counterparty): Recipe => some.percent(({ trade }) => trade.counterparty === kind, CONTRACTS);
  return { contracts: some.sum(CONTRACTS), ...Object.fromEntries(COUNTERPARTIES.map((kind) => [kind, share(kind)])) };
}

function endings(ended: Auctions): Fields {
  return { count: ended.sum(), affiliated: ended.where(({ affiliated }) => affiliated === true).sum() };
}

function timing(ended: Auctions): Fields {
  const within =
    (ms: string): Test<StoredAuction> =>
    ({ startedAt, endedAt }) =>
      endedAt - startedAt <= Number(ms) * MICROS_PER_MS;
  return {
    [ROWS]: (ms) => ({
      ...ended.rows('count', within)(ms),
      averageImprovement: averageImprovement(ended.where(within(ms))),
    }),
  };
}

function locks(wanted: 'buy' | 'sell'): Fields {
  const some = endedBy('quote_lock').where(({ side }) => side === wanted);
  const at = (price: 'bid' | 'offer'): Recipe => some.where(({ lockedAt }) => lockedAt === price).sum();
  return {
    atBid: at('bid'),
    atOffer: at('offer'),
    firms: { [ROWS]: some.rows('count', (firm) => (auction) => auction.endedBy === firm) },
  };
}

function improved(against: 'improvement' | 'stopImprovement'): Fields {
  const locked = endedBy('quote_lock');
  return {
    ...locked.ratio((auction) => (auction[against] ?? 0) > 0),
    averageImprovement: averageImprovement(locked, against),
  };
}

const visiblySameSide = endedBy('same_side_order').where(({ stopOnly }) => !stopOnly);

const RECIPES: Fields = {
  1: { count: auctions.where(sized(true)).sum() },
  2: orders.where(({ small }) => small).ratio(({ inAim }) => inAim),
  3: trades.ratio(({ small }) => small),
  4: aimTrades.ratio(ofAuction(sized(true))),
  5: trades.ratio(({ small }) => small, CONTRACTS),
  6: aimTrades.ratio(ofAuction(sized(true)), CONTRACTS),
  7: spreads(true),
  8: { count: auctions.where(sized(false)).sum() },
  9: orders.where(({ small }) => !small).ratio(({ inAim }) => inAim),
  10: spreads(false),
  11: improvements(true),
  12: improvements(false),
  13: {
    [ROWS]: (row) => ({
      orders: auctions.where(hasSpread(row)).sum(),
      small: shares(row, true),
      large: shares(row, false),
    }),
  },
  14: endings(endedBy('same_side_order')),
  15: timing(endedBy('same_side_order')),
  16: endings(endedBy('opposite_marketable_order')),
  17: timing(endedBy('opposite_marketable_order')),
  18: endings(endedBy('response_matches_quote')),
  19: timing(endedBy('response_matches_quote')),
  20: endings(endedBy('quote_lock')),
  21: locks('buy'),
  22: locks('sell'),
  23: improved('improvement'),
  24: { count: endedBy('timer').sum(), averageImprovement: averageImprovement(endedBy('timer')) },
  25: {
    ...aimTrades.ratio(ofAuction(isAutoMatch)),
    autoMatchImprovement: averageImprovement(auctions.where(isAutoMatch)),
    singlePriceImprovement: averageImprovement(auctions.where(({ autoMatch }) => !autoMatch)),
  },
  other: {
    3: trades.ratio(({ eitherSmall }) => eitherSmall),
    4: auctions.ratio(sized(true)),
    5: trades.ratio(({ eitherSmall }) => eitherSmall, CONTRACTS),
    11: improvementsInAuctions(true),
    12: improvementsInAuctions(false),
    14: endings(visiblySameSide),
    15: timing(visiblySameSide),
    23: improved('stopImprovement'),
    25: auctions.ratio(isAutoMatch),
  },
};

export function recipeFor(path: readonly string[]): Recipe {
  let node: Recipe | Fields | undefined = RECIPES;
  for (const step of path) {
    const fields = (node ?? {}) as Fields;
    node = Object.hasOwn(fields, step) ? fields[step] : fields[ROWS]?.(step);
  }
  invariant(node && 'subject' in node, `figure ${path.join('/')} has a recipe`);
  return node as Recipe;
}
