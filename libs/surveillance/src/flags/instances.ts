import type { Decimal } from 'decimal.js';
import { compareText, counted, groupBy } from '#base';
import { auctionRef, Exact, exactSum, type ExchangeTime } from '#market';
import { digestOf } from '#store';
import type { Detector, Occurrence } from '../method/detector.js';
import { lossesOf } from '../method/harm.js';
import type { MonthConduct } from '../method/month-conduct.js';
import type { Evidence, Harm, Instance, Party } from './evidence.js';

/** Of what the group did, and not of how it came out: a corrected quote must not make an old instance new. */
export function keyOf({ sighting }: Occurrence): string {
  const { kind, ts, firm, instrument, auction, facts } = sighting;
  const { id, order, principal } = facts as Partial<Record<string, string>>;
  return digestOf([kind, ts, firm, instrument, auction, id, order, principal]).slice(0, 16);
}

/** A flag's instances, with what they cost and whom. Every total is the sum of the rows as they are shown. */
export async function costed(
  occurrences: readonly Occurrence[],
  terms: Detector['harm'],
  months: readonly MonthConduct[],
  time: ExchangeTime,
): Promise<Pick<Evidence, 'harm' | 'premium'> & { instances: Instance[] }> {
  const { losses, reach } =
    terms.measure === 'not measured' ? { losses: [], reach: 0 } : await lossesOf(occurrences, months);
  // What an order gains by a moved price, the other side loses.
  const isOtherSides = terms.measure === 'price moved';
  const rows = occurrences.map((one, index) => ({ one, loss: losses[index]?.times(isOtherSides ? -1 : 1) ?? null }));
  const instances = rows.map(({ one, loss }) => instanceOf(one, loss, isOtherSides, time));
  const priced = instances.flatMap(({ premium }) => premium ?? []);
  const premium = priced.length > 0 ? exactSum(priced, String).toFixed(2) : undefined;
  const known = rows.flatMap(({ one, loss }) => (loss ? { outcome: one.sighting.outcome, loss } : []));
  if (known.length === 0) {
    const method = terms.measure === 'not measured' ? terms.method : NO_LIKE_AUCTIONS;
    return { instances, premium, harm: { measure: 'not measured', method, dollars: '0.00' } };
  }
  const total = exactSum(known, ({ loss }) => loss);
  const borneBy: Harm['borneBy'] = [...groupBy(known, ({ outcome }) => outcome?.firm ?? '')]
    .map(([firm, its]) => {
      const accounts = new Set(its.flatMap(({ outcome }) => outcome?.account ?? [])).size;
      const who = isOtherSides
        ? 'The other side of its orders'
        : `Its orders${accounts > 0 ? `, for ${counted(accounts, 'account')}` : ''}`;
      return { firm, who, instances: its.length, dollars: dollarsOf(exactSum(its, ({ loss }) => loss)) };
    })
    .sort((a, b) => Number(b.dollars) - Number(a.dollars) || compareText(a.firm, b.firm));
  const [dollars, low, high] = [dollarsOf(total), dollarsOf(total.minus(reach)), dollarsOf(total.plus(reach))];
  return { instances, premium, harm: { ...terms, dollars, low, high, borneBy } };
}

const NO_LIKE_AUCTIONS =
  'The data does not give a loss: the improvement of these auctions is not known, or fewer than three others of their class and mechanism ran their time.';

/** Rounding first leaves no "-0.00". */
function dollarsOf(amount: Decimal.Value): string {
  return new Exact(amount).toDecimalPlaces(2).toFixed(2);
}

function instanceOf(occurrence: Occurrence, loss: Decimal | null, isOtherSides: boolean, time: ExchangeTime): Instance {
  const { sighting, what, elapsedMs, premium } = occurrence;
  const { day, instrument, firm, auction, messages, outcome } = sighting;
  const order = `${outcome?.firm ?? ''}'s order${outcome?.account ? ` for account ${outcome.account}` : ''}`;
  return {
    key: keyOf(occurrence),
    ts: time.format(sighting.ts),
    day,
    class: sighting.class,
    instrument,
    firm,
    auction: auction === null ? null : auctionRef({ class: sighting.class, day, auction }),
    what,
    elapsedMs,
    harm: dollarsOf(loss ?? 0),
    ...(loss ? { borneBy: isOtherSides ? `The other side of ${order}` : order } : { unmeasured: true }),
    premium: premium === undefined ? undefined : dollarsOf(premium),
    messages,
  };
}

/** Every firm that took part, by what it did, the commonest first. */
export function partiesTo(occurrences: readonly Occurrence[]): Party[] {
  const deeds = occurrences.flatMap(({ parties }) =>
    Object.entries(parties).flatMap(([did, firms]) => [...new Set([firms].flat())].map((firm) => ({ firm, did }))),
  );
  return [...groupBy(deeds, ({ firm, did }) => JSON.stringify([firm, did])).values()]
    .flatMap((its) => its.slice(0, 1).map((deed) => ({ ...deed, instances: its.length })))
    .sort((a, b) => b.instances - a.instances || compareText(a.firm, b.firm));
}
