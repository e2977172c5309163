import { opposite, SIDES, tickAt } from '#market';
import { BUSY_AFFILIATE, THIN_CLASS_FIRM, WIDE_MARKET_INITIATOR, type ListedSeries } from '../listings.js';
import { AT_ONCE, type Draft, type Step, type Wait } from '../simulation.js';
import type { Cast } from './cast.js';
import type { AgencyTerms } from './initiators.js';
import { aimOrders, aimStep, handOn, postInside, takeOwnCustomer, told, widening } from './routines.js';

type Customer = Pick<AgencyTerms, 'firm' | 'account' | 'side'>;
type Habit = (cast: Cast, series: ListedSeries) => void;
type Errand = (cast: Cast, series: ListedSeries, customer: Customer) => void;

const MINUTE = 60_000;
const SOON: Wait = [6000, 30_000];

function anyCustomer({ initiators, brokers, simulation }: Cast): Customer {
  const firm = initiators.anyFirm();
  return { firm, account: brokers.accountAt(firm), side: simulation.dice.pick(SIDES) };
}

const five = (terms: Partial<AgencyTerms>): Partial<AgencyTerms>[] => Array.from({ length: 5 }, () => terms);

function postAndCancel(cast: Cast, series: ListedSeries, customer: Customer): Step[] {
  let id: unknown;
  return [
    [AT_ONCE, (): Draft | null => told(postInside(cast, series, customer), (sent) => (id = sent))],
    [[2100, 12_000], (): Draft | null => cast.brokers.cancel(series, id)],
  ];
}

/** Rare conduct, which is taken in turn so that a month has every kind. */
const ERRANDS: Readonly<Record<string, Errand>> = {
  oneLotsFromManyAccounts(cast, series, { firm, side }) {
    aimOrders(cast, series, five({ firm, side, qty: 1 }), SOON);
  },
  oneAccountAtLongIntervals(cast, series, customer) {
    aimOrders(cast, series, five({ ...customer, qty: 1 }), [35 * MINUTE, 50 * MINUTE]);
  },
  runOfLargerOrders(cast, series, customer) {
    aimOrders(cast, series, five({ ...customer, qty: 10 }), SOON);
  },
  houseAgainstItsCustomer(cast, series, customer) {
    const out = { ...customer, qty: 10, contra: { contraAccount: `${customer.firm}-HOUSE` } };
    const back = { ...out, side: opposite(out.side) };
    aimOrders(cast, series, [out, back, out, back], SOON);
  },
  chainThatNeverCloses(cast, series, { firm }) {
    const accounts = Array.from({ length: cast.simulation.dice.between(4, 5) }, () => cast.brokers.accountAt(firm));
    aimOrders(cast, series, handOn(cast, firm, [...new Set(accounts)]), SOON);
  },
  principalAfterThreeSeconds(cast, series, { firm }) {
    takeOwnCustomer(cast, series, firm, [3050, 6000]);
  },
  otherWayMuchLater(cast, series, customer) {
    const later = aimStep(cast, series, [10 * MINUTE, 40 * MINUTE], { ...customer, side: opposite(customer.side) });
    cast.simulation.inTurn([...postAndCancel(cast, series, customer), later]);
  },
};

const thinksAgain: Habit = (cast, series) => {
  cast.simulation.inTurn(postAndCancel(cast, series, anyCustomer(cast)));
};

const widensForItself: Habit = (cast, series) => {
  const { dice } = cast.simulation;
  const { restless, makers } = series.listing;
  const steps = widening(cast, series, dice.chance(0.6) ? restless : dice.pick(makers), dice.pick(SIDES));
  if (steps) cast.simulation.inTurn([...steps.leave, ...steps.comeBack(dice.between(1, 3), [5000, 45_000])]);
};

const prefersWideMarkets: Habit = ({ simulation, initiators }, series) => {
  simulation.plan(...AT_ONCE, () => {
    const { nationalNear: bid, nationalFar: ask } = simulation.view(series, 'buy');
    const isWide = bid !== null && ask !== null && ask - bid >= 2 * Math.max(tickAt(series.listing.tick, ask), 5);
    return isWide ? initiators.agencyOrder(series, { firm: WIDE_MARKET_INITIATOR }) : null;
  });
};

const makerSendsOrder: Habit = ({ simulation, brokers }, series) => {
  const { dice } = simulation;
  const [firm, side] = [dice.chance(0.7) ? BUSY_AFFILIATE : dice.pick(series.listing.makers), dice.pick(SIDES)];
  simulation.plan(...AT_ONCE, () => {
    const { near, far } = simulation.view(series, side);
    return brokers.ownOrder(series, side, dice.chance(0.7) ? far : near, firm);
  });
};

const auctionsInThinClass: Habit = ({ simulation, initiators }, series) => {
  const terms = simulation.dice.chance(0.75) ? { firm: THIN_CLASS_FIRM } : {};
  simulation.plan(...AT_ONCE, () => initiators.agencyOrder(series, terms));
};

/** Each with its share of the quiet moments. */
const HABITS: readonly (readonly [Habit, number])[] = [
  [makerSendsOrder, 0.05],
  [widensForItself, 0.05],
  [thinksAgain, 0.015],
  [prefersWideMarkets, 0.005],
];
const SHARES = { errand: 0.004, thinClass: 0.15 };

/** Honest conduct that a careless detector would flag. The rest of it is in the news and the ordinary flow. */
export class LookAlikes {
  private errands: Errand[] = [];

  constructor(private readonly cast: Cast) {}

  /** Whether one of them takes this quiet moment. */
  take(series: ListedSeries): boolean {
    const habit = this.habitIn(series);
    habit?.(this.cast, series);
    return habit !== undefined;
  }

  private habitIn({ listing }: ListedSeries): Habit | undefined {
    const { dice } = this.cast.simulation;
    if (listing.isThin && dice.chance(SHARES.thinClass)) return auctionsInThinClass;
    let left = dice.fraction() - SHARES.errand;
    return left < 0 ? this.nextErrand : HABITS.find(([, share]) => (left -= share) < 0)?.[0];
  }

  private readonly nextErrand: Habit = (cast, series) => {
    if (this.errands.length === 0) this.errands = cast.simulation.dice.shuffled(Object.values(ERRANDS));
    this.errands.pop()?.(cast, series, anyCustomer(cast));
  };
}
