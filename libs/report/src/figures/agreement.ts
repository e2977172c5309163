import { Decimal } from 'decimal.js';
import { counted, formatCount, sumOf } from '#base';
import type { DayTotals, Source } from '#market';

export interface Agreement {
  /** `differs` also when some class-days have trades and no recorded ones. */
  readonly state: 'not reconciled' | 'agrees' | 'differs';
  readonly sentence: string;
  readonly recordedTrades: number;
  readonly agreed: number;
  readonly differences: number;
  /** Those that agree, out of those and the differences. It is rounded down, so that 100.00 means all. */
  readonly percent: string | null;
  /** Class-days on which the rules give trades and none was recorded. They are in no share. */
  readonly uncompared: { readonly classDays: number; readonly trades: number };
}

export interface ComparedDay {
  readonly source: Source;
  readonly totals: DayTotals;
}

/** Of the simulated class-days. The trades of a recorded one are the exchange's own. */
export function agreementOf(all: readonly ComparedDay[]): Agreement {
  const days = all.filter(({ source }) => source === 'simulation').map(({ totals }) => totals);
  const [recordedTrades = 0, agreed = 0, differences = 0] = (
    ['recordedTrades', 'agreedTrades', 'differences'] as const
  ).map((name) => sumOf(days, (day) => day[name]));
  const without = days.filter((day) => day.trades > 0 && day.agreedTrades + day.differences === 0);
  const uncompared = { classDays: without.length, trades: sumOf(without, ({ trades }) => trades) };
  const counts = { recordedTrades, agreed, differences, uncompared };
  if (agreed + differences === 0) {
    const why =
      days.length < all.length
        ? "what is counted from the exchange's own record is not compared with the rules"
        : recordedTrades === 0
          ? "the data holds none of the exchange's recorded trades"
          : 'a live day is compared once it is sealed';
    return { state: 'not reconciled', sentence: `Not reconciled: ${why}.`, percent: null, ...counts };
  }
  const percent = new Decimal(agreed)
    .times(100)
    .div(agreed + differences)
    .toFixed(2, Decimal.ROUND_DOWN);
  const rest =
    without.length > 0
      ? ` ${counted(without.length, 'class-day')}, with ${counted(uncompared.trades, 'trade')}, had none recorded and could not be compared.`
      : '';
  const sentence = `The exchange's recorded trades and the rules agree on ${percent}%: ${formatCount(agreed)} agree, with ${counted(differences, 'difference')}.${rest}`;
  return { state: differences + without.length === 0 ? 'agrees' : 'differs', sentence, percent, ...counts };
}
