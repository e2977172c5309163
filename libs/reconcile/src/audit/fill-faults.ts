import { groupBy, sumOf } from '#base';
import { improvement, opposite, type AuditedFill, type Cents } from '#market';
import { ASSUMPTIONS, numbersOf, PARAGRAPHS, type Assumption } from '#rules';
import { positionsIn, type Fills } from './fills.js';
import type { Parties } from './parties.js';
import type { RecordedAuction } from './recorded-auction.js';
import type { Ruling } from './ruling.js';

/* What to make of fills that differ: which paragraph they break, and whether another reading or another book could give them. */

interface Difference {
  /** The auctioned order got the same prices either way, so only the sharing differs. */
  readonly hasSamePrices: boolean;
  /** By party: how many more it got from the exchange than from the rules. */
  readonly more: ReadonlyMap<string, number>;
}

function differenceOf({ row }: RecordedAuction, { recorded, byRule }: Fills, parties: Parties): Difference {
  const [got, due] = [positionsIn(recorded, parties), positionsIn(byRule, parties)];
  const names = new Set([...got.keys(), ...due.keys()]);
  const more = new Map([...names].map((name) => [name, (got.get(name)?.qty ?? 0) - (due.get(name)?.qty ?? 0)]));
  return { hasSamePrices: more.get(row.id) === 0 && got.get(row.id)?.paid === due.get(row.id)?.paid, more };
}

const isWith =
  (party: string) =>
  ({ buy, sell }: AuditedFill): boolean =>
    buy === party || sell === party;

/** That of the first fill that the exchange fell short of; or, if all that is wrong is the initiator's share, that share's. */
export function paragraphBroken(auction: RecordedAuction, fills: Fills, parties: Parties): string {
  const { hasSamePrices, more } = differenceOf(auction, fills, parties);
  const printed = (due: AuditedFill): number =>
    sumOf(fills.recorded, (one) =>
      one.buy === due.buy && one.sell === due.sell && one.price === due.price && one.series === due.series
        ? one.qty
        : 0,
    );
  const short = fills.byRule.find((due) => printed(due) < due.qty);
  const isCustomers =
    short &&
    [short.buy, short.sell].some((party) => party !== auction.row.id && parties.named(party)?.origin === 'customer');
  const share =
    hasSamePrices && !isCustomers && (more.get(parties.contra) ?? 0) > 0
      ? fills.byRule.findLast(isWith(parties.contra))
      : undefined;
  return (share ?? short)?.rule ?? PARAGRAPHS[auction.mechanism].allocation;
}

/** The most that any reading gives the initiator at one price while a response there goes short. */
function greatestShare({ start }: RecordedAuction, { settings }: Ruling): number {
  const { initiatorPercentAgainstOne: percent, initiatorLeastContracts: least } = numbersOf(settings);
  return Math.max(least, Math.ceil(((start?.message.qty ?? 0) * percent) / 100));
}

function contraFills({ recorded }: Fills, parties: Parties): [Cents, number][] {
  return [...groupBy(recorded.filter(isWith(parties.contra)), ({ price }) => price)].map(([price, its]) => [
    price,
    sumOf(its, ({ qty }) => qty),
  ]);
}

/**
 * Whether the fills are wrong whatever stood in the book, and under any reading: a response was left
 * unfilled while the order paid more, or while the initiator took more than its share can be.
 */
export function breaksPlainly(auction: RecordedAuction, ruling: Ruling, fills: Fills, parties: Parties): boolean {
  const { row, mechanism, start } = auction;
  if (!start || (mechanism !== 'aim' && mechanism !== 'sal')) return false;
  const { side, firm } = start.message;
  const unfilled = ruling.responses.filter(
    ({ party, qty }) => sumOf(fills.recorded.filter(isWith(party)), (one) => one.qty) < qty,
  );
  // (b)(3)(I) can move a price by one increment.
  const slack = mechanism === 'aim' ? ruling.settings.aimIncrement : 0;
  const prices = fills.recorded
    .filter((one) => one[side] === row.id && one[opposite(side)] !== row.id)
    .map(({ price }) => price);
  const tooMuch = contraFills(fills, parties).filter(([, qty]) => qty > greatestShare(auction, ruling));
  return unfilled.some(
    (response) =>
      prices.some((paid) => improvement(side, response.price, paid) > slack) ||
      (response.firm !== firm && tooMuch.some(([paid]) => improvement(side, response.price, paid) >= 0)),
  );
}

/** An assumption that the rules' fills turned on, and under whose other readings the exchange's could be right. */
export function assumptionBehind(
  auction: RecordedAuction,
  ruling: Ruling,
  fills: Fills,
  parties: Parties,
): Assumption | undefined {
  const { hasSamePrices, more } = differenceOf(auction, fills, parties);
  const contra = more.get(parties.contra) ?? 0;
  const others = [...more].filter(([party, qty]) => qty !== 0 && party !== parties.contra);
  const isAmongOthers = hasSamePrices && others.every(([party]) => parties.named(party)?.origin !== 'customer');
  const isOdd = others.every(([, qty]) => Math.abs(qty) === 1);
  const reach = {
    start: false,
    ending: ruling.end?.reason === 'halt',
    fills: true,
    price: contra === 0 && others.length === 0,
    rounding: isAmongOthers && contra === 1 && isOdd,
    share:
      isAmongOthers &&
      contra > 0 &&
      contraFills(fills, parties).every(([, qty]) => qty <= greatestShare(auction, ruling)),
    sharing: isAmongOthers && contra === 0,
    'odd contracts': isAmongOthers && contra === 0 && isOdd,
  };
  return [...ruling.assumptions].find((one) => reach[ASSUMPTIONS[one].decides]);
}
