import { ORDER_TYPES, ORIGINS, STRATEGY_TYPES, type ClassSettings, type Day, type RulebookName } from '#market';
import {
  aimOrder,
  assumed,
  coaProposal,
  halProposal,
  oneSecondProposal,
  permanentPilots,
  salProposal,
  shortTimerNotice,
  valuesOf,
  type AllCited,
  type Cited,
} from './citations.js';

/** The numbers that the rules themselves fix. No class setting changes them. */
export interface RuleNumbers {
  /** From this size on, an Agency Order may be stopped at the NBBO. */
  readonly largeOrder: number;
  readonly initiatorPercent: number;
  readonly initiatorPercentAgainstOne: number;
  readonly initiatorLeastContracts: number;
  /** Pieces this small gain from breaking an order up. */
  readonly splitOrder: number;
  /** With one, two, and more than two other participants. */
  readonly entitlementPercents: readonly number[];
  readonly aimShortestMs: number;
  readonly aimLongestMs: number;
  readonly salLongestMs: number;
  readonly halLongestExposureMs: number;
  readonly halLongestMs: number;
  readonly coaLongestMs: number;
  /** How long a firm must expose its customer's order before trading with it. */
  readonly exposureMs: number;
}

type Defaults = Omit<ClassSettings, 'source' | 'rulebook'>;

export interface Rulebook {
  readonly name: RulebookName;
  /** The first day of what took its place. */
  readonly replaced: Cited<RulebookName | typeof UNMODELLED_RULE>;
  readonly numbers: AllCited<RuleNumbers>;
  /** What a class has where it states nothing. */
  readonly defaults: AllCited<Defaults>;
}

export const UNMODELLED_RULE = 'Rule 5.37';

const BOOK_2006: Rulebook = {
  name: '2006',
  replaced: oneSecondProposal('2008', 'the one-second timer'),
  numbers: {
    largeOrder: aimOrder(50, '6.74A(a)(2), (a)(3)'),
    initiatorPercent: aimOrder(40, '6.74A(b)(3)(F), (G), (H)'),
    initiatorPercentAgainstOne: aimOrder(50, '6.74A(b)(3)(F)'),
    initiatorLeastContracts: aimOrder(1, '6.74A(b)(3)(F), (G)'),
    splitOrder: aimOrder(2, '6.74A.02'),
    entitlementPercents: assumed([50, 40, 30], 'Rule 8.87'),
    aimShortestMs: aimOrder(3000, '6.74A(b)(1)(C)'),
    aimLongestMs: aimOrder(5000, '6.74A(b)(1)(C)'),
    salLongestMs: salProposal(2000, '6.13A(b)'),
    halLongestExposureMs: halProposal(1500, '6.14(b)'),
    halLongestMs: halProposal(3000, '6.14(b)'),
    coaLongestMs: coaProposal(3000, '6.53C(d)(iii)(2)'),
    exposureMs: coaProposal(3000, 'note 12, on 6.45A.01 and .02'),
  },
  defaults: {
    algorithm: assumed('uma', 'Rule 6.45A'),
    umaParityWeight: assumed(50, 'Rule 6.45A'),
    tick: assumed('standard', 'Rule 6.42'),
    lead: assumed(null, 'Rule 8.87'),
    lockMs: assumed(1000, 'Rule 6.45A(d)'),
    aim: assumed(true, '6.74A(a)(1)'),
    aimMinSize: aimOrder(1, '6.74A.03, a pilot'),
    aimMaxSize: assumed(null, '6.74A(a)(1)'),
    aimIncrement: aimOrder(1, '6.74A(a)(3), its least value'),
    aimMinQuoters: aimOrder(3, '6.74A(a)(4)'),
    aimMinMs: aimOrder(3000, '6.74A(b)(1)(C)'),
    aimMaxMs: aimOrder(5000, '6.74A(b)(1)(C)'),
    aimQuoteLockEnds: aimOrder(true, '6.74A(b)(2)(E) and .06, a pilot'),
    aimShareAfterCustomers: aimOrder(false, '6.74A(b)(3)(F)'),
    sal: assumed(false, '6.13A(a)'),
    salMs: assumed(1000, '6.13A(b)'),
    salMaxSize: assumed(null, '6.13A(a)'),
    salOrigins: assumed(ORIGINS, '6.13A(a)'),
    salOrderTypes: assumed(ORDER_TYPES, '6.13A(a)'),
    hal: assumed(false, '6.14(a)'),
    halExposureMs: assumed(1000, '6.14(b)'),
    halAllocationMs: assumed(1000, '6.14(b)'),
    halRoutePrincipal: assumed(false, '6.14(b)(ii)'),
    coa: assumed(false, '6.53C(d)'),
    coaMs: assumed(2000, '6.53C(d)(iii)(2)'),
    coaMinMs: assumed(null, '6.53C(d)(iii)(2)'),
    coaMinSize: assumed(1, '6.53C(d)(i)(2)'),
    coaMaxSize: assumed(null, '6.53C(d)(i)(2)'),
    coaMaxTicks: assumed(null, '6.53C(d)(i)(2)'),
    coaTypes: assumed(STRATEGY_TYPES, '6.53C(d)(i)(2)'),
    complexIncrement: assumed(1, '6.53C(c)(ii)'),
  },
};

const BOOK_2008: Rulebook = {
  name: '2008',
  replaced: shortTimerNotice('2017', 'the timer of 100 ms to one second'),
  numbers: {
    ...BOOK_2006.numbers,
    aimShortestMs: oneSecondProposal(1000, '6.74A(b)(1)(C)'),
    aimLongestMs: oneSecondProposal(1000, '6.74A(b)(1)(C)'),
    exposureMs: oneSecondProposal(1000, '6.45A.01 and .02'),
  },
  defaults: {
    ...BOOK_2006.defaults,
    aimMinMs: oneSecondProposal(1000, '6.74A(b)(1)(C)'),
    aimMaxMs: oneSecondProposal(1000, '6.74A(b)(1)(C)'),
  },
};

const BOOK_2017: Rulebook = {
  name: '2017',
  replaced: {
    value: UNMODELLED_RULE,
    date: '2019-10-07',
    source: "Release 34-87072; the date is that of the Exchange's move to a new rulebook, as SR-CBOE-2019-071 gives it",
  },
  numbers: {
    ...BOOK_2008.numbers,
    aimShortestMs: shortTimerNotice(100, '6.74A(b)(1)(C)'),
    aimLongestMs: shortTimerNotice(1000, '6.74A(b)(1)(C)'),
  },
  defaults: {
    ...BOOK_2008.defaults,
    aimMinMs: shortTimerNotice(100, '6.74A(b)(1)(C), its least value'),
    aimMaxMs: shortTimerNotice(100, '6.74A(b)(1)(C), its least value'),
    aimMinSize: permanentPilots(1, '6.74A.03, made permanent'),
    aimQuoteLockEnds: permanentPilots(true, '6.74A(b)(2)(E), made permanent'),
  },
};

export const RULEBOOKS: Readonly<Record<RulebookName, Rulebook>> = {
  2006: BOOK_2006,
  2008: BOOK_2008,
  2017: BOOK_2017,
};

/** A date never picks a rulebook, so that a stored day keeps its meaning. */
export const DEFAULT_RULEBOOK: RulebookName = '2006';

/** From this day on, no rulebook here is the rule in force. */
export const UNMODELLED_FROM: Day = BOOK_2017.replaced.date;

const NUMBERS = new Map(Object.values(RULEBOOKS).map(({ name, numbers }) => [name, valuesOf(numbers)]));

const DEFAULTS = new Map(Object.values(RULEBOOKS).map(({ name, defaults }) => [name, valuesOf(defaults)]));

export function defaultsOf(rulebook: RulebookName): Defaults {
  return DEFAULTS.get(rulebook) as Defaults;
}

export function numbersOf({ rulebook }: Pick<ClassSettings, 'rulebook'>): RuleNumbers {
  return NUMBERS.get(rulebook) as RuleNumbers;
}

/** For a limit that must be checked before the class's rulebook is known. */
export function mostInAnyRulebook(name: Exclude<keyof RuleNumbers, 'entitlementPercents'>): number {
  return Math.max(...[...NUMBERS.values()].map((numbers) => numbers[name]));
}

/** 6.74A(b)(3)(F), (G): "the greater of one contract or 40%". Assumed (A7): it rounds down. */
export function initiatorsShare(
  numbers: RuleNumbers,
  base: number,
  percent: number = numbers.initiatorPercent,
): number {
  return Math.max(numbers.initiatorLeastContracts, Math.floor((base * percent) / 100));
}
