import { parseSeries, type Leg, type Series, type StrategyType } from '#market';

/** A leg's series, with its ratio negative if it is sold. */
type Position = Pick<Series, 'expiry' | 'right' | 'strike'> & { readonly count: number };

/** The type of a strategy in normal form, whose legs come by expiry, then calls before puts, then strike. */
export function strategyType(legs: readonly Leg[]): StrategyType {
  const positions = legs.map(({ series, side, ratio }): Position => {
    const { expiry, right, strike } = parseSeries(series);
    return { expiry, right, strike, count: side === 'buy' ? ratio : -ratio };
  });
  const [a, b, c, d] = positions;
  if (!a || !b) return 'other';
  if (!c) return twoLegType(a, b);
  if (positions.some(({ expiry }) => expiry !== a.expiry)) return 'other';
  if (!d) return isButterfly(a, b, c) ? 'butterfly' : 'other';
  return isBox(a, b, c, d) ? 'box' : 'other';
}

function twoLegType(a: Position, b: Position): StrategyType {
  if (Math.abs(a.count) !== Math.abs(b.count)) return 'ratio';
  if (a.count !== b.count) return a.right === b.right ? 'spread' : 'combination';
  if (a.right === b.right || a.expiry !== b.expiry) return 'other';
  return a.strike === b.strike ? 'straddle' : 'strangle';
}

function isButterfly(low: Position, middle: Position, high: Position): boolean {
  const evenlySpaced = middle.strike - low.strike === high.strike - middle.strike;
  return low.right === high.right && evenlySpaced && [low.count, middle.count, high.count].join() === '1,-2,1';
}

/** A long call and short put at one strike, against a short call and long put at another. */
function isBox(lowCall: Position, highCall: Position, lowPut: Position, highPut: Position): boolean {
  const shape = [lowCall, highCall, lowPut, highPut].map(({ count, right }) => `${count}${right}`).join();
  return shape === '1C,-1C,-1P,1P' && lowCall.strike === lowPut.strike && highCall.strike === highPut.strike;
}
