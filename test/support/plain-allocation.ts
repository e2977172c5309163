import { groupBy, sumOf } from '#base';

/*
 * Rules 6.45A and 8.87 at one price, written with no thought for speed: the model that the engine's
 * allocation is tested against. A claim is `{ party, firm, origin, qty }`, and they come in time order.
 */

const total = (claims) => sumOf<any>(claims, ({ qty }) => qty);

export function apportion(sizes, qty, parityWeight) {
  const awards = sizes.map(() => 0);
  let open = sizes.map((size, index) => ({ size, index }));
  let left = qty;
  while (open.length > 0 && left > 0) {
    const [count, all, weight] = [open.length, sumOf<any>(open, ({ size }) => size), parityWeight].map(BigInt) as any;
    const shares = open.map(({ size, index }) => {
      const numerator = BigInt(left) * (weight * all + (100n - weight) * count * BigInt(size));
      const denominator = 100n * count * all;
      return { size, index, whole: Number(numerator / denominator), fraction: numerator % denominator };
    });
    const full = shares.filter(({ whole, size }) => whole >= size);
    if (full.length === 0) {
      const spare = left - sumOf<any>(shares, ({ whole }) => whole);
      shares.sort((a, b) => Number(b.fraction - a.fraction) || a.index - b.index);
      shares.forEach(({ index, whole }, rank) => (awards[index] = whole + Number(rank < spare)));
      break;
    }
    for (const { index, size } of full) awards[index] = size;
    left -= sumOf<any>(full, ({ size }) => size);
    open = shares.filter(({ whole, size }) => whole < size);
  }
  return awards;
}

function byTime(claims, qty) {
  return claims
    .map((claim, index) => ({ ...claim, qty: Math.min(claim.qty, qty - total(claims.slice(0, index))) }))
    .filter((award) => award.qty > 0);
}

const isMaker = ({ origin }) => origin === 'market_maker';
const participantsOf = (claims) => [...groupBy<any, any>(claims, (one) => (isMaker(one) ? one.firm : null)).values()];

function byAlgorithm(claims, qty, { algorithm, umaParityWeight }) {
  if (algorithm === 'price_time' || qty >= total(claims)) return byTime(claims, qty);
  const among = (groups, toShare, inner) =>
    apportion(groups.map(total), toShare, algorithm === 'uma' ? umaParityWeight : 0).flatMap((got, index) =>
      inner(groups[index], got),
    );
  const singly = (group) => group.map((claim) => [claim]);
  return among(participantsOf(claims), qty, (own, got) =>
    own.every(isMaker) ? byTime(own, got) : among(singly(own), got, byTime),
  );
}

function withEntitlement(claims, qty, settings) {
  const plain = byAlgorithm(claims, qty, settings);
  const isLeads = (one) => isMaker(one) && one.firm === settings.lead;
  const others = claims.filter((one) => !isLeads(one));
  const percent = [0, 50, 40, 30][Math.min(participantsOf(others).length, 3)]!;
  const entitled = Math.min(Math.floor((qty * percent) / 100), total(claims.filter(isLeads)));
  if (entitled <= total(plain.filter(isLeads))) return plain;
  return [...byTime(claims.filter(isLeads), entitled), ...byAlgorithm(others, qty - entitled, settings)];
}

/** The claims that are filled, each with the `qty` that it gets, in the order in which they print. */
export function allocate(claims, qty, settings) {
  const isCustomer = ({ origin }) => origin === 'customer';
  const customers = byTime(claims.filter(isCustomer), qty);
  const others = claims.filter((claim) => !isCustomer(claim));
  return [...customers, ...withEntitlement(others, qty - total(customers), settings)];
}
