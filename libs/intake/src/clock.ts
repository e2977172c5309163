import { ValueError } from '#base';
import { ExchangeTime, RepeatedHourError, type Micros, type RepeatedHour } from '#market';

/** Reads ISO 8601 times. */
export interface Clock {
  parse(text: string): Micros;
}

export interface ClockOptions {
  readonly timeZone?: string | undefined;
  readonly repeatedHour?: RepeatedHour | undefined;
}

/** The clock on the wall where a file was written: the exchange's, unless the options say otherwise. */
export function clockOf(exchange: ExchangeTime, { timeZone, repeatedHour }: ClockOptions): Clock {
  const time = timeZone === undefined ? exchange : new ExchangeTime(timeZone);
  return {
    parse(text): Micros {
      try {
        return time.parse(text, repeatedHour);
      } catch (error) {
        if (!(error instanceof RepeatedHourError)) throw error;
        throw new ValueError(`${error.message}, or give --repeated-hour first or second`);
      }
    },
  };
}
