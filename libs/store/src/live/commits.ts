import type { EntityManager } from 'typeorm';
import type { EngineEvent, Message, Micros } from '#market';
import { digestOf } from '../hash.js';
import { decodeMessage, encodeMessage } from '../rows/message-rows.js';

/** An event as it was committed. */
export interface LiveEvent {
  readonly event: EngineEvent;
  /** The line of the message that caused it; `null` for a timer or the day's end. */
  readonly line: number | null;
  /** For the start and end of an auction that not every member may see: the firms that may. */
  readonly shownTo?: readonly string[];
}

/** Messages and timers that were acted on together, with all that came of them. */
export interface LiveCommit {
  readonly importId: number;
  readonly position: number;
  /** Every timer due by this time has fired. */
  readonly clock: Micros;
  readonly messages: readonly Message[];
  readonly events: readonly LiveEvent[];
}

export interface CommitRow extends Pick<LiveCommit, 'importId' | 'position' | 'clock'> {
  readonly messages: string;
  readonly events: string;
  readonly hash: string;
}

export const COMMIT_ROWS = `
  SELECT import_id AS "importId", position, clock_micros AS clock, messages, events, hash FROM live_commits`;

export function commitHash(
  previous: string,
  { importId, position, clock, messages, events }: Omit<CommitRow, 'hash'>,
): string {
  return digestOf([previous, importId, position, clock, messages, events]);
}

export function encodeCommit(previous: string, commit: LiveCommit): CommitRow {
  const messages = commit.messages.map((message) => `${message.line}\t${encodeMessage(message)}`).join('\n');
  const row = { ...commit, messages, events: JSON.stringify(commit.events) };
  return { ...row, hash: commitHash(previous, row) };
}

export function decodeCommit({ importId, position, clock, messages, events }: CommitRow): LiveCommit {
  const rows = messages === '' ? [] : messages.split('\n');
  return {
    importId,
    position,
    clock,
    messages: rows.map((row) => decodeMessage(`${importId}\t${row}`)),
    events: JSON.parse(events) as LiveEvent[],
  };
}

export async function lastCommit(manager: EntityManager, importId: number): Promise<CommitRow | null> {
  const query = `${COMMIT_ROWS} WHERE import_id = $1 ORDER BY position DESC LIMIT 1`;
  return (await manager.query<CommitRow[]>(query, [importId]))[0] ?? null;
}
