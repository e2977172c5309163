import { compareText, entryOf, sumOf } from '#base';
import type { MechanismName } from '#market';
import { QUIET, STARTED } from '../watches/measures.js';
import type { Stratum } from './chances.js';
import type { MonthConduct } from './month-conduct.js';
import type { AlikeCount } from './stored-conduct.js';

/** Which auctions are compared. They are always of the same month, class and state of the market. */
export interface Likeness {
  /** The act that counts them, if not `started`. */
  readonly auctions?: string;
  /** Those that are tested. */
  readonly mechanism: MechanismName;
  readonly onlyLarge?: boolean;
  /** Before an auction starts, nobody else knows its size or its mechanism, so those need not be the same. */
  readonly against: 'same size' | 'any size' | 'any auction';
  readonly quiet?: boolean;
}

/** Counts by initiator and stratum: of auctions, or of those in which something was done. */
export class Tally {
  readonly byStratum = new Map<string, number>();
  private readonly byInitiator = new Map<string, Map<string, Cell>>();

  add(stratum: string, initiator: string, count: number, isTested: boolean): void {
    this.byStratum.set(stratum, (this.byStratum.get(stratum) ?? 0) + count);
    const cells = entryOf(this.byInitiator, initiator, () => new Map<string, Cell>());
    const cell = entryOf(cells, stratum, () => ({ all: 0, tested: 0 }));
    cell.all += count;
    if (isTested) cell.tested += count;
  }

  get initiators(): string[] {
    return [...this.byInitiator.keys()].sort(compareText);
  }

  of(initiator: string | undefined): ReadonlyMap<string, Cell> {
    return (initiator === undefined ? undefined : this.byInitiator.get(initiator)) ?? NO_CELLS;
  }

  testedOf(initiator: string): number {
    return sumOf([...this.of(initiator).values()], ({ tested }) => tested);
  }
}

interface Cell {
  all: number;
  tested: number;
}

const NO_CELLS = new Map<string, Cell>();

/** One initiator's auctions beside like ones. */
export interface Comparison {
  readonly observed: number;
  /** At the rate of the like auctions. */
  readonly expected: number;
  readonly outOf: number;
  readonly strata: readonly Compared[];
  /** Where quiet markets alone are compared, their share of the initiator's auctions. */
  readonly quietShare: number | null;
}

interface Compared extends Stratum {
  readonly hits: number;
  readonly isQuiet: boolean;
}

/** Some months' auctions, and what each group did in them. */
export class LikeAuctions {
  private readonly auctions: Tally;
  private readonly inAnyMarket: Tally;

  private constructor(
    private readonly likeness: Likeness,
    auctions: readonly AlikeCount[],
    readonly acts: readonly AlikeCount[],
  ) {
    this.auctions = this.tally(auctions);
    this.inAnyMarket = likeness.quiet ? this.tally(auctions, false) : this.auctions;
  }

  static async read(
    months: readonly MonthConduct[],
    likeness: Likeness,
    acts: readonly string[],
  ): Promise<LikeAuctions> {
    const { auctions = STARTED, against, mechanism } = likeness;
    const read = async (names: readonly string[]): Promise<AlikeCount[]> =>
      (await Promise.all(months.map((month) => month.alike(names))))
        .flat()
        .filter((count) => against === 'any auction' || count.mechanism === mechanism);
    return new LikeAuctions(likeness, await read([auctions]), await read(acts));
  }

  get initiators(): string[] {
    return this.auctions.initiators;
  }

  tally(rows: readonly AlikeCount[], quiet: boolean = this.likeness.quiet ?? false): Tally {
    const { mechanism, onlyLarge, against } = this.likeness;
    const tally = new Tally();
    for (const row of rows) {
      const isTested = row.mechanism === mechanism && !(onlyLarge && row.small);
      const place = against === 'same size' && row.small ? `${row.place} small` : row.place;
      row.counts.forEach((count, state) => {
        if (count > 0 && (!quiet || state === QUIET)) tally.add(`${place} ${state}`, row.initiator, count, isTested);
      });
    }
    return tally;
  }

  /**
   * The like auctions are everyone else's but those of `actor`, who treats its own differently. A stratum that has
   * none says nothing, and is left out.
   */
  compare(acts: Tally, initiator: string, actor?: string): Comparison {
    const aside = actor === initiator ? undefined : actor;
    const [own, asideActs, asideAuctions] = [acts.of(initiator), acts.of(aside), this.auctions.of(aside)];
    const strata: Compared[] = [];
    for (const [stratum, { all, tested }] of this.auctions.of(initiator)) {
      const likes = (this.auctions.byStratum.get(stratum) ?? 0) - all - (asideAuctions.get(stratum)?.all ?? 0);
      if (tested === 0 || likes === 0) continue;
      const { all: inOwn = 0, tested: hits = 0 } = own.get(stratum) ?? {};
      const inLikes = (acts.byStratum.get(stratum) ?? 0) - inOwn - (asideActs.get(stratum)?.all ?? 0);
      strata.push({ all: tested + likes, tested, acted: hits + inLikes, hits, isQuiet: stratum.endsWith(` ${QUIET}`) });
    }
    return {
      observed: sumOf(strata, ({ hits }) => hits),
      expected: sumOf(strata, ({ all, tested, acted, hits }) => (tested * (acted - hits)) / (all - tested)),
      outOf: sumOf(strata, ({ tested }) => tested),
      strata: strata.filter(({ acted }) => acted > 0),
      quietShare: this.likeness.quiet ? this.auctions.testedOf(initiator) / this.inAnyMarket.testedOf(initiator) : null,
    };
  }
}
