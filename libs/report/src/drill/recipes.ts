import pg from 'pg';
import { invariant } from '#base';
import { COUNTERPARTIES, type Counterparty, type EndReason, MICROS_PER_MS } from '#market';
import { AIM_TRADES, ALL_TRADES, AUCTIONS, IMPROVED_TRADES, ORDERS, type Subject } from './subjects.js';

/*
 * What is behind each figure, written from the items' definitions. Orders and trades are counted afresh
 * from the events. Auctions are the summaries that the report read, so for them only the arithmetic is checked.
 */

/** SQL over a subject's columns. A test that gives NULL is not met. */
type Test = string;
type Amount = string;
type Weight = readonly [unit: string, amount: Amount];

/** A figure is the sum of `adds` over some things or, with `outOf`, that over the sum of `outOf`. */
export interface Recipe {
  readonly subject: Subject;
  readonly form: 'sum' | 'percent' | 'average';
  /** What `adds` is in. */
  readonly unit: string;
  readonly among: Test;
  readonly adds: Amount;
  readonly outOf: Amount;
}

const EACH: Weight = ['each', '1'];
const CONTRACTS: Weight = ['contracts', 'qty'];

/** Things of one kind, and the ways to make a figure of them. */
class Among {
  constructor(
    private readonly subject: Subject,
    private readonly test: Test = 'true',
  ) {}

  where(test: Test): Among {
    return new Among(this.subject, `${this.test} AND (${test})`);
  }

  sum([unit, adds]: Weight = EACH): Recipe {
    return { subject: this.subject, form: 'sum', unit, among: this.test, adds, outOf: '0' };
  }

  percent(isPart: Test, weight: Weight = EACH): Recipe {
    const [, amount] = weight;
    return {
      ...this.sum(weight),
      form: 'percent',
      adds: `CASE WHEN ${isPart} THEN ${amount} ELSE 0 END`,
      outOf: amount,
    };
  }

  average(cents: Weight, outOf: Amount): Recipe {
    return { ...this.sum(cents), form: 'average', outOf };
  }

  ratio(isPart: Test, weight?: Weight): Fields {
    return {
      numerator: this.where(isPart).sum(weight),
      denominator: this.sum(weight),
      percent: this.percent(isPart, weight),
    };
  }

  /** Rows that each count a part of these things, in a field called `counted`. */
  rows(counted: string, isRow: (row: string) => Test): Rows {
    return (row) => ({ [counted]: this.where(isRow(row)).sum(), percent: this.percent(isRow(row)) });
  }
}

type Rows = (row: string) => Fields;
interface Fields {
  readonly [field: string]: Recipe | Fields | undefined;
  readonly [ROWS]?: Rows;
}
const ROWS = Symbol('rows');

const auctions = new Among(AUCTIONS);
const orders = new Among(ORDERS);
const trades = new Among(ALL_TRADES);
const aimTrades = new Among(AIM_TRADES);

type Against = 'improvement_cents' | 'stop_improvement_cents';

/** A row's name is text from the report, such as a firm's name, so it reaches SQL only through these two. */
const is = (column: string, text: string): Test => `${column} = ${pg.escapeLiteral(text)}`;
const isPrice = (cents: Amount, row: string): Test =>
  row === 'none' ? `${cents} IS NULL` : `${cents} = ${Number(row.replace('.', ''))}`;

const sized = (small: boolean): Test => (small ? 'small' : 'NOT small');
const hasSpread = (row: string): Test => isPrice('spread_cents', row);
const endedBy = (reason: EndReason): Among => auctions.where(is('reason', reason));

function averageImprovement(some: Among, against: Against = 'improvement_cents'): Recipe {
  return some.average(['cents of improvement × contracts', `coalesce(${against}, 0)`], 'coalesce(contracts, 0)');
}

function spreads(small: boolean): Fields {
  const some = auctions.where(sized(small));
  return {
    average: some.where('spread_cents IS NOT NULL').average(['cents of spread', 'spread_cents'], '1'),
    [ROWS]: some.rows('orders', hasSpread),
  };
}

function improvements(small: boolean): Fields {
  return {
    trades: aimTrades.where(sized(small)).sum(),
    [ROWS]: new Among(IMPROVED_TRADES, sized(small)).rows('trades', (row) => isPrice('improvement', row)),
  };
}

function improvementsInAuctions(small: boolean): Fields {
  const some = auctions.where(sized(small)).where('contracts IS DISTINCT FROM 0');
  const each = 'floor(coalesce(improvement_cents, 0)::numeric(40, 20) / coalesce(nullif(contracts, 0), 1))';
  return { auctions: some.sum(), [ROWS]: some.rows('auctions', (row) => isPrice(each, row)) };
}

function shares(row: string, small: boolean): Fields {
  const some = aimTrades.where(hasSpread(row)).where(sized(small));
  const share = (kind: Counterparty): Recipe => some.percent(is('counterparty', kind), CONTRACTS);
  return { contracts: some.sum(CONTRACTS), ...Object.fromEntries(COUNTERPARTIES.map((kind) => [kind, share(kind)])) };
}

function endings(ended: Among): Fields {
  return { count: ended.sum(), affiliated: ended.where('affiliated').sum() };
}

function timing(ended: Among): Fields {
  const within = (ms: string): Test => `elapsed_micros <= ${Number(ms) * MICROS_PER_MS}`;
  return {
    [ROWS]: (ms) => ({
      ...ended.rows('count', within)(ms),
      averageImprovement: averageImprovement(ended.where(within(ms))),
    }),
  };
}

function locks(side: 'buy' | 'sell'): Fields {
  const some = endedBy('quote_lock').where(is('side', side));
  const at = (price: 'bid' | 'offer'): Recipe => some.where(is('locked_at', price)).sum();
  return {
    atBid: at('bid'),
    atOffer: at('offer'),
    firms: { [ROWS]: some.rows('count', (firm) => is('ended_by', firm)) },
  };
}

function improved(against: Against): Fields {
  const locked = endedBy('quote_lock');
  return { ...locked.ratio(`${against} > 0`), averageImprovement: averageImprovement(locked, against) };
}

const visiblySameSide = endedBy('same_side_order').where('stop_only IS NOT TRUE');

const RECIPES: Fields = {
  1: { count: auctions.where(sized(true)).sum() },
  2: orders.where(sized(true)).ratio('in_aim'),
  3: trades.ratio(sized(true)),
  4: aimTrades.ratio(sized(true)),
  5: trades.ratio(sized(true), CONTRACTS),
  6: aimTrades.ratio(sized(true), CONTRACTS),
  7: spreads(true),
  8: { count: auctions.where(sized(false)).sum() },
  9: orders.where(sized(false)).ratio('in_aim'),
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
  23: improved('improvement_cents'),
  24: { count: endedBy('timer').sum(), averageImprovement: averageImprovement(endedBy('timer')) },
  25: {
    ...aimTrades.ratio('auto_match'),
    autoMatchImprovement: averageImprovement(auctions.where('auto_match')),
    singlePriceImprovement: averageImprovement(auctions.where('auto_match IS NOT TRUE')),
  },
  other: {
    3: trades.ratio('either_small'),
    4: auctions.ratio(sized(true)),
    5: trades.ratio('either_small', CONTRACTS),
    11: improvementsInAuctions(true),
    12: improvementsInAuctions(false),
    14: endings(visiblySameSide),
    15: timing(visiblySameSide),
    23: improved('stop_improvement_cents'),
    25: auctions.ratio('auto_match'),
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
