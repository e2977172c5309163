import { Decimal } from 'decimal.js';
import { memoize, quoted, ValueError } from '#base';
import { parseClass, seriesSymbol, type Day } from '#market';

/** A strike in dollars, as the thousandths that a symbol holds. */
export const parseStrike: (text: string) => number = memoize((text) => {
  const thousandths = /^(\d{1,12}\.?\d{0,12}|\.\d{1,12})(e[+-]?\d\d?)?$/i.test(text)
    ? new Decimal(text).times(1000)
    : null;
  if (thousandths?.isInteger() && thousandths.gt(0) && thousandths.lt(1e8)) return thousandths.toNumber();
  throw new ValueError(`${quoted(text)} is not a strike: dollars below 100,000, with at most three decimals`);
});

export const parseRoot: (text: string) => string = memoize(parseClass);

export function symbolOf(root: string, expiry: Day, right: 'C' | 'P', strike: number): string {
  if (!expiry.startsWith('20')) throw new ValueError(`${expiry} is not an expiry from 2000 to 2099`);
  return seriesSymbol({ class: root, expiry, right, strike });
}
