import { invariant } from '#base';
import { betterFor, noLimit, opposite, reaches, type Cents, type ComplexTradeEvent } from '#market';
import { assumeSharing, basisOf, counterpartyOf, printTrade, ruleOf, traderOf } from '../allocation/allocation.js';
import { awardsAt } from '../allocation/at-level.js';
import type { Award, Sharing } from '../allocation/share.js';
import { consume } from '../book/reduce.js';
import type { ClassMarket } from '../class-market.js';
import type { Auction, ComplexOrder, StrategyBook } from '../state.js';
import { legPrices } from './leg-prices.js';
import { legsMarket, sideInLeg, type LegsMarket } from './legs-market.js';

/** Interest that a complex order can meet, at the net price for which it counts. */
export interface Counterparties {
  /** The best price that is worse than `after`; `null` if there is none. */
  nextPrice(after: Cents): Cents | null;
  /** Trades at one price. `fill` prints what is awarded, under a paragraph. */
  trade(price: Cents, fill: (awards: readonly Award[], rule: string) => void): void;
}

export interface Terms {
  /** The algorithm by which each leg's book shares, and the paragraph for trading with the legs. */
  readonly sharing: Sharing;
  readonly legsRule: string;
  readonly auction: Auction | null;
}

/** The trades of one complex order: each a `complex_trade`, followed by its legs' `trade`s. */
export class Execution {
  constructor(
    private readonly hybrid: ClassMarket,
    private readonly order: ComplexOrder,
    private readonly terms: Terms,
  ) {}

  /** Best net price first, up to the order's limit. At one price the legs come first. */
  walk(others: Counterparties): void {
    const { order } = this;
    const { book, side } = order;
    for (let last = noLimit(opposite(side)); order.qty > 0;) {
      const legs = legsMarket(book, side);
      const theirs = others.nextPrice(last);
      if (legs && reaches(side, betterFor(side, order.price, theirs), legs.price)) {
        this.withLegs(legs);
      } else if (theirs !== null && reaches(side, order.price, theirs)) {
        this.withOthers(others, theirs);
        last = theirs;
      } else return;
    }
  }

  withLegs({ price, units: available, levels }: LegsMarket): void {
    const { hybrid, order } = this;
    const { sharing, legsRule, auction } = this.terms;
    const units = Math.min(order.qty, available);
    const { lead } = auction?.settings ?? hybrid.state.settings;
    consume(hybrid, order, units);
    const basis = auction && `the legs can fill ${available} at this net price`;
    this.printNet('legs', { qty: units, price, rule: legsRule, basis, counterparty: 'legs' });
    order.book.legs.forEach((leg, index) => {
      const level = levels[index];
      invariant(level, 'every leg has a level');
      for (const award of awardsAt(level, units * leg.ratio, sharing, lead, 'all')) {
        consume(hybrid, award.interest, award.qty);
        assumeSharing(hybrid, award);
        this.printLeg(leg, award, level.price, ruleOf(award, legsRule));
      }
    });
  }

  /** Where no leg prices exist, the two do not trade. */
  private withOthers(others: Counterparties, price: Cents): void {
    const { hybrid, order } = this;
    const { auction } = this.terms;
    const prices = legPrices(order.book, price, (auction?.settings ?? hybrid.state.settings).tick);
    if (!prices) return;
    others.trade(price, (awards, rule) => {
      for (const award of awards) {
        const { interest, qty } = award;
        consume(hybrid, order, qty);
        consume(hybrid, interest, qty);
        const counterparty = auction && counterpartyOf(hybrid, auction, interest);
        this.printNet(interest.party, { qty, price, rule, basis: basisOf(hybrid, award, auction), counterparty });
        order.book.legs.forEach((leg, index) => {
          this.printLeg(leg, { interest, qty: qty * leg.ratio, entitlement: null }, prices[index] ?? NaN, rule);
        });
      }
    });
  }

  private printNet(
    other: string,
    terms: Pick<ComplexTradeEvent, 'qty' | 'price' | 'rule' | 'basis' | 'counterparty'>,
  ): void {
    const { qty, price, rule, basis, counterparty } = terms;
    const { order, hybrid } = this;
    const { auction } = this.terms;
    const [buy, sell] = order.side === 'buy' ? [order.party, other] : [other, order.party];
    hybrid.emit({
      type: 'complex_trade',
      ts: hybrid.state.now,
      class: hybrid.state.class,
      series: null,
      strategy: order.book.strategy,
      price,
      qty,
      buy,
      sell,
      rule,
      basis,
      auction: auction?.order.party ?? null,
      counterparty: auction?.order === order ? counterparty : null,
    });
  }

  private printLeg(
    leg: StrategyBook['legs'][number],
    award: Omit<Award, 'pool' | 'ahead'>,
    price: Cents,
    rule: string,
  ): void {
    printTrade(this.hybrid, {
      series: leg.book.series,
      price,
      qty: award.qty,
      rule,
      basis: award.entitlement,
      auction: this.terms.auction?.order.party ?? null,
      counterparty: null,
      side: sideInLeg(this.order.side, leg),
      taker: traderOf(this.order),
      maker: traderOf(award.interest),
    });
  }
}
