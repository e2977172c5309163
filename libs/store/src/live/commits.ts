import { createHash } from 'node:crypto';
import type { EngineEvent, Message, Micros } from '#market';
import { digestOf, hashOfText } from '../hash.js';
import { decodeMessage, encodeMessage } from '../rows/message-rows.js';

/** An event as it was committed. */
export interface LiveEvent {
  readonly event: EngineEvent;
  /** The line of the message that caused it; `null` for a timer or the day's end. */
  readonly line: number | null;
  /** For the start and end of an auction that not every member may see: the firms that may. */
  readonly shownTo?: readonly string[];
}

/** Messages and timers that one server acted on together, with all that came of them. Its lines count from 1. */
export interface DraftCommit {
  readonly importId: number;
  /** Those that it speaks for; `null` for all. */
  readonly shards: readonly number[] | null;
  /** Every timer of those shards that is due by this time has fired. */
  readonly clock: Micros;
  readonly messages: readonly Message[];
  readonly events: readonly LiveEvent[];
}

/** A commit in its place in the journal. Its lines count through the day. */
export interface LiveCommit extends DraftCommit {
  readonly position: number;
}

interface Content extends Pick<DraftCommit, 'shards' | 'clock'> {
  readonly messages: string;
  readonly events: string;
  readonly lineCount: number | null;
}

export interface CommitRow extends Content, Pick<LiveCommit, 'importId' | 'position'> {
  /** To be added to the lines in its text. `null` in a commit from before there were shards, whose text has the day's lines. */
  readonly linesBefore: number | null;
  readonly hash: string;
}

export const COMMIT_ROWS = `
  SELECT import_id AS "importId", position, clock_micros AS clock, messages, events, hash,
    shards, lines_before AS "linesBefore", line_count AS "lineCount"
  FROM live_commits`;

/** Postgres's text cannot hold a NUL, so no part can pass for another. */
export function contentDigest({ clock, shards, lineCount, messages, events }: Content): string {
  const head = JSON.stringify([clock, shards, lineCount]);
  return createHash('sha256').update(`${head}\0`).update(messages).update('\0').update(events).digest('hex');
}

/** As `append_live_commit` works it out. */
export function commitHash(previous: string, row: Omit<CommitRow, 'hash'>): string {
  const { importId, position, clock, messages, events, shards, linesBefore, lineCount } = row;
  return (shards ?? linesBefore ?? lineCount) === null
    ? digestOf([previous, importId, position, clock, messages, events])
    : hashOfText([previous, importId, position, linesBefore, contentDigest(row)].join(' '));
}

export function encodeCommit({ clock, shards, messages, events }: DraftCommit): Content {
  const rows = messages.map((message) => `${message.line}\t${encodeMessage(message)}`);
  return { clock, shards, lineCount: rows.length, messages: rows.join('\n'), events: JSON.stringify(events) };
}

/** Takes the draft's messages and events for its own, to save a copy of each. */
export function placeCommit(draft: DraftCommit, position: number, linesBefore: number): LiveCommit {
  moveLines(draft.messages, linesBefore);
  moveLines(draft.events, linesBefore);
  return { ...draft, position };
}

export function decodeCommit(row: CommitRow): LiveCommit {
  const { importId, position, clock, shards, messages, linesBefore } = row;
  const decoded = (messages === '' ? [] : messages.split('\n')).map((text) => decodeMessage(`${importId}\t${text}`));
  moveLines(decoded, linesBefore ?? 0);
  return { importId, position, clock, shards, messages: decoded, events: decodeEvents(row) };
}

export function decodeEvents({ events, linesBefore }: Pick<CommitRow, 'events' | 'linesBefore'>): LiveEvent[] {
  const decoded = JSON.parse(events) as LiveEvent[];
  moveLines(decoded, linesBefore ?? 0);
  return decoded;
}

function moveLines(items: readonly { line: number | null }[], by: number): void {
  for (const item of items) if (item.line !== null) item.line += by;
}
