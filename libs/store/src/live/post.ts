import pLimit from 'p-limit';
import type pg from 'pg';
import { hashOfText } from '../hash.js';
import { LetterSeal } from './letter-seal.js';

/** Rung when the servers or their plan change. It carries nothing, so it does no harm for anyone to ring it. */
export const BELL = 'gavel_live';

/** A notification holds under 8,000 bytes. */
const PART_LENGTH = 7900;
const LONGEST_LETTER = 2 ** 28;
/** The first character of a part says whether it is a letter's first, and the second whether it is the last. */
const [YES, NO] = ['+', '-'];

interface Envelope {
  readonly number: number;
  readonly body: unknown;
}

export interface PostListener {
  onBell(): void;
  /** Those from one server come in the order that they were sent. */
  onLetter(from: string, body: unknown): void;
}

const channelOf = (key: string): string => `${BELL}_${hashOfText(key).slice(0, 32)}`;

/**
 * Carries letters between servers as Postgres's notifications, so that they need no way to each other. Any role in the
 * database can listen and notify, so letters are sealed, and only those of a server on the roster are opened.
 */
export class LivePost {
  private readonly seal = new LetterSeal();
  /** This server's public key, which is also its address. */
  readonly key = this.seal.publicKey;
  private readonly inTurn = pLimit(1);
  /** By sender, the number of its last letter, so that a copy of one is not acted on again. */
  private readonly heard = new Map<string, number>();
  private sent = 0;
  private parts = '';
  private opening: Promise<void> = Promise.resolve();
  private onNotification: (notification: pg.Notification) => void = () => undefined;

  constructor(private readonly client: pg.PoolClient) {}

  async open(listener: PostListener): Promise<void> {
    this.onNotification = ({ channel, payload = '' }): void => {
      if (channel === BELL) listener.onBell();
      else this.receive(payload, listener);
    };
    this.client.on('notification', this.onNotification);
    await this.query(`LISTEN ${BELL}; LISTEN ${channelOf(this.key)}`);
  }

  async close(): Promise<void> {
    this.client.off('notification', this.onNotification);
    await this.opening;
    await this.query('UNLISTEN *');
  }

  /** All of them or none. With none to send, it still resolves only once what was sent here before has been heard. */
  async send(letters: Iterable<readonly [to: string, body: unknown]>): Promise<void> {
    const [channels, parts] = [[] as string[], [] as string[]];
    for (const [to, body] of letters) {
      const sealed = this.seal.seal(to, JSON.stringify({ number: ++this.sent, body } satisfies Envelope));
      const [channel, text] = [channelOf(to), `${this.key}.${sealed}`];
      for (let at = 0; at < text.length; at += PART_LENGTH) {
        const end = at + PART_LENGTH;
        channels.push(channel);
        parts.push(`${at === 0 ? YES : NO}${end >= text.length ? YES : NO}${text.slice(at, end)}`);
      }
    }
    await this.query(
      `SELECT count(pg_notify(channel, part)) FROM unnest(string_to_array($1, ' '), string_to_array($2, ' ')) AS parts (channel, part)`,
      [channels.join(' '), parts.join(' ')],
    );
    await this.opening;
  }

  private query(text: string, values?: string[]): Promise<pg.QueryResult> {
    return this.inTurn(() => this.client.query(text, values));
  }

  /** Postgres delivers one transaction's notifications together, so no letter's parts are mixed with another's. */
  private receive(part: string, listener: PostListener): void {
    this.parts = (part.startsWith(YES) || this.parts.length > LONGEST_LETTER ? '' : this.parts) + part.slice(2);
    if (part[1] !== YES) return;
    const [from = '', sealed = ''] = this.parts.split('.');
    this.parts = '';
    this.opening = this.opening.then(() => this.read(from, sealed, listener));
  }

  private async read(from: string, sealed: string, listener: PostListener): Promise<void> {
    const text = this.seal.knows(from) || (await this.isOnRoster(from)) ? this.seal.unseal(from, sealed) : null;
    if (text === null) return;
    const { number, body } = JSON.parse(text) as Envelope;
    if (number <= (this.heard.get(from) ?? 0)) return;
    this.heard.set(from, number);
    listener.onLetter(from, body);
  }

  /** If the connection has failed, the next letter that is sent says so. */
  private async isOnRoster(key: string): Promise<boolean> {
    const found = await this.query('SELECT FROM live_servers WHERE key = $1', [key]).catch(() => null);
    return found?.rowCount === 1;
  }
}
