import { groupBy } from '#base';
import { presentEvent, refOf, type ExchangeTime, type MessageRef, type RejectReason } from '#market';
import type { LiveCommit, LiveDayState } from '#store';
import { memberNews, type MemberNews } from './member-news.js';

export interface Sender {
  /** Whose idempotency keys these are. */
  readonly name: string;
  /** Set for a member; `null` for the exchange's own systems. */
  readonly firm: string | null;
}

/** A message is committed, with these events. */
export interface Ack {
  readonly ts: string;
  /** Its name in the record. A member is not given it, since the gaps would count others' messages. */
  readonly message?: MessageRef;
  /** Why the rules refused it, if they did. */
  readonly rejected: RejectReason | null;
  /** What it caused at once, as far as its sender may know. */
  readonly events: readonly (MemberNews | Record<string, unknown>)[];
}

/** Gives the acknowledgements of a commit's messages, from some line on. */
export function acknowledger(
  commit: LiveCommit,
  day: LiveDayState,
  time: ExchangeTime,
): (firstLine: number, count: number, sender: Sender) => Ack[] {
  const byLine = groupBy(commit.events, ({ line }) => line);
  return (firstLine, count, { firm }) => {
    const from = firstLine - (commit.messages[0]?.line ?? 0);
    return commit.messages.slice(from, from + count).map((message) => {
      const caused = byLine.get(message.line) ?? [];
      return {
        ts: time.format(message.ts),
        message: firm === null ? refOf(message) : undefined,
        rejected: caused.map(({ event }) => event).find((event) => event.type === 'rejected')?.reason ?? null,
        events:
          firm === null
            ? caused.map(({ event }) => presentEvent(event, time))
            : caused.flatMap((one) => memberNews(one, firm, day, time)),
      };
    });
  };
}
