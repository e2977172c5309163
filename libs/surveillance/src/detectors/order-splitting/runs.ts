import { groupBy } from '#base';
import { type Day, type Micros, MICROS_PER_SECOND, type Sighting } from '#market';
import type { Thresholds } from '../../method/thresholds.js';
import type { AimFacts } from '../../watches/measures.js';

type Piece = Sighting<AimFacts> & { readonly day: Day };

/** However long a run is, its gaps are at most this many times `splitGapSeconds`. */
const LONGEST_GAP = 5;
/** Two accounts are worked as one when their pieces follow each other so often, within so many times `splitGapSeconds`. */
const IN_TURN = { times: 2, gap: 2 };

/** One group's runs: pieces in one series and on one side, for one account or for accounts that take turns. */
export function runsOf<P extends Piece>(pieces: readonly P[], thresholds: Thresholds): P[][] {
  const alike = [...groupBy(pieces, ({ day, instrument, facts }) => `${day} ${instrument} ${facts.side}`).values()];
  const ownerOf = ownersOf(alike, IN_TURN.gap * thresholds.splitGapSeconds * MICROS_PER_SECOND);
  return alike.flatMap((its) => [...groupBy(its, ownerOf).values()].flatMap((owners) => runsIn(owners, thresholds)));
}

/**
 * A long run says more than a short one, so it may have longer gaps, and waiting a little longer evades nothing.
 * Pieces that are no run as a whole are cut at their longest gap, and each part is tried.
 */
function runsIn<P extends Piece>(pieces: P[], { splitGapSeconds, splitLeastRun }: Thresholds): P[][] {
  const runs: P[][] = [];
  for (let parts = [pieces], part = parts.pop(); part; part = parts.pop()) {
    if (part.length < splitLeastRun) continue;
    const gaps = part.map(({ ts }, index, all) => ts - (all[index - 1]?.ts ?? ts));
    const longest = gaps.reduce((a, b) => Math.max(a, b));
    const stretch = Math.min((part.length - 1) / (splitLeastRun - 1), LONGEST_GAP);
    if (longest <= stretch * splitGapSeconds * MICROS_PER_SECOND) runs.push(part);
    else parts.push(part.slice(gaps.indexOf(longest)), part.slice(0, gaps.indexOf(longest)));
  }
  return runs;
}

/** Many customers each send a one-lot now and then, but the same two do not keep following each other. */
function ownersOf(alike: readonly (readonly Piece[])[], within: Micros): (piece: Piece) => string {
  const accountOf = ({ facts }: Piece): string => facts.account ?? '';
  const joined = new Map<string, string>();
  const ownerOf = (account: string): string => {
    let owner = account;
    for (let next = joined.get(owner); next !== undefined; next = joined.get(owner)) owner = next;
    return owner;
  };
  const turns = new Map<string, number>();
  for (const pieces of alike) {
    pieces.forEach((piece, index) => {
      const last = pieces[index - 1];
      if (!last || piece.ts - last.ts > within) return;
      const pair = JSON.stringify([accountOf(last), accountOf(piece)].sort());
      turns.set(pair, (turns.get(pair) ?? 0) + 1);
      const [first, second] = [ownerOf(accountOf(last)), ownerOf(accountOf(piece))];
      if (turns.get(pair) === IN_TURN.times && first !== second) joined.set(second, first);
    });
  }
  return (piece) => ownerOf(accountOf(piece));
}
