import { compareText, sortedBy } from '#base';
import {
  MOST_LEGS,
  opposite,
  parseSeries,
  type Cents,
  type ClassSettings,
  type ComplexMessage,
  type Leg,
} from '#market';
import { follows } from '#rules';
import { bookOf } from '../book/markets.js';
import type { ClassState, StrategyBook } from '../state.js';
import { strategyType } from './strategy-type.js';
import { greatestCommonDivisor } from './whole-numbers.js';

const STEEPEST_RATIO = 3;

/** 6.53C(c)(iii): two to four series of the class, with ratios in lowest terms and no steeper than 1:3. */
export function areValidLegs(state: ClassState, legs: readonly Leg[]): boolean {
  if (legs.length < 2 || legs.length > MOST_LEGS) return false;
  const ratios = legs.map(({ ratio }) => ratio);
  return (
    new Set(legs.map(({ series }) => series)).size === legs.length &&
    legs.every(({ series }) => isOfClass(state, series)) &&
    greatestCommonDivisor(ratios) === 1 &&
    Math.max(...ratios) <= STEEPEST_RATIO * Math.min(...ratios)
  );
}

/** Its root is the class's name, or that with a W or a digit after it (SPXW, XYZ1). */
export function isRootOf(name: string, series: string): boolean {
  const root = parseSeries(series).class;
  return root === name || root.replace(/[W\d]$/, '') === name;
}

/** By its root, or by one that the class has had today. */
function isOfClass(state: ClassState, series: string): boolean {
  const root = parseSeries(series).class;
  if (root === state.class) return true;
  if (!follows(state, 'C1 a class has several roots')) return false;
  if (state.books.has(series) || isRootOf(state.class, series)) return true;
  return [...state.books.keys()].some((known) => parseSeries(known).class === root);
}

/** Legs by symbol, with the first one bought. If that took reversing them, the order reverses too. */
export function normalForm(legs: readonly Leg[]): { legs: Leg[]; reversed: boolean } {
  const sorted = sortedBy(legs, (a, b) => compareText(a.series, b.series) < 0);
  const reversed = sorted[0]?.side === 'sell';
  return {
    legs: sorted.map((leg) => (reversed ? { series: leg.series, side: opposite(leg.side), ratio: leg.ratio } : leg)),
    reversed,
  };
}

/** An order written the other way round has its side and the sign of its price reversed. */
export function inNormalForm(message: ComplexMessage): ComplexMessage {
  const { legs, reversed } = normalForm(message.legs);
  return { ...message, legs, ...(reversed && { side: opposite(message.side), price: 0 - message.price }) };
}

/** As events name a strategy: `+1 SERIES -2 SERIES`, in normal form. */
export function strategyName(legs: readonly Leg[]): string {
  return normalForm(legs)
    .legs.map(({ series, side, ratio }) => `${side === 'buy' ? '+' : '-'}${ratio} ${series}`)
    .join(' ');
}

/** The book of a strategy in normal form. */
export function strategyBookOf(state: ClassState, legs: readonly Leg[]): StrategyBook {
  const strategy = strategyName(legs);
  let book = state.strategies.get(strategy);
  if (!book) {
    book = {
      series: null,
      strategy,
      bid: null,
      offer: null,
      levels: { buy: [], sell: [] },
      spareLevels: [],
      auction: null,
      touched: false,
      expiry: legs.map(({ series }) => parseSeries(series).expiry).reduce((a, b) => (a < b ? a : b)),
      type: strategyType(legs),
      indexed: false,
      legs: legs.map(({ series, side, ratio }) => ({ book: bookOf(state, series), side, ratio })),
    };
    state.strategies.set(strategy, book);
  }
  return book;
}

export function legsOf(strategy: StrategyBook): Leg[] {
  return strategy.legs.map(({ book, side, ratio }) => ({ series: book.series, side, ratio }));
}

const NICKEL_CLASSES = ['SPX', 'OEX'];

/** 6.42(3): in SPX and OEX, no finer than $0.05, except for boxes. */
export function netIncrement(root: string, settings: ClassSettings, { type }: StrategyBook): Cents {
  return Math.max(settings.complexIncrement, NICKEL_CLASSES.includes(root) && type !== 'box' ? 5 : 1);
}
