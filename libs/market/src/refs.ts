import { quoted, ValueError } from '#base';
import type { Envelope } from './messages.js';
import { parseDay, type Day } from './time.js';

/* The names by which one command's output leads to the next command. */

/** Names a stored message by its import and its line in that file: `3:1207`. */
export type MessageRef = string;

export function refOf({ source, line }: Pick<Envelope, 'source' | 'line'>): MessageRef {
  return `${source}:${line}`;
}

export function parseRef(text: string): Pick<Envelope, 'source' | 'line'> {
  const [, source, line] = /^(\d{1,9}):(\d{1,15})$/.exec(text) ?? [];
  if (source !== undefined) return { source: Number(source), line: Number(line) };
  throw new ValueError(`${quoted(text)} does not name a message; write its import and line, like 1:207`);
}

export interface AuctionName {
  readonly class: string;
  readonly day: Day;
  readonly auction: string;
}

/** An auction's id is unique only within its class and day: `XYZ/2006-03-01/A17`. */
export function auctionRef({ class: root, day, auction }: AuctionName): string {
  return `${root}/${day}/${auction}`;
}

/** Anything else is taken as a bare id. */
export function parseAuctionRef(text: string): Partial<AuctionName> & Pick<AuctionName, 'auction'> {
  const [, root, day, auction] = /^([A-Z0-9.]{1,6})\/(\d{4}-\d\d-\d\d)\/(.+)$/s.exec(text) ?? [];
  return day === undefined || auction === undefined ? { auction: text } : { class: root, day: parseDay(day), auction };
}
