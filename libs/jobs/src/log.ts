import { pino, type Logger } from 'pino';
import { messageOf } from '#base';

/** JSON lines on standard error. Nothing that a caller sent goes in: no URL, header or body. */
export class Log {
  readonly lines: Logger = pino(
    { timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    process.stderr,
  );

  /** An error's other fields may hold a query's parameters. */
  readonly failure = (error: unknown): void => {
    this.lines.error({ stack: error instanceof Error ? error.stack : undefined }, messageOf(error));
  };
}
