import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import pLimit from 'p-limit';
import type pg from 'pg';
import { hashOfText } from '../hash.js';

/** Rung when the servers or their plan change. It carries nothing, so it does no harm for anyone to ring it. */
export const BELL = 'gavel_live';

const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];
/** A notification holds under 8,000 bytes. */
const PART_LENGTH = 7900;
const LONGEST_LETTER = 2 ** 28;
/** The first character of a part says whether it is a letter's first, and the second whether it is the last. */
const [YES, NO] = ['+', '-'];

interface Envelope {
  readonly from: string;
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
 * database can listen and notify, so a letter is sealed with its recipient's key, which only Gavel's role can read.
 */
export class LivePost {
  /** This server's address, and its secret. */
  readonly key = randomBytes(32).toString('hex');
  private readonly inTurn = pLimit(1);
  /** By sender, the number of its last letter, so that a copy of one is not acted on again. */
  private readonly heard = new Map<string, number>();
  private sent = 0;
  private parts = '';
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
    await this.query('UNLISTEN *');
  }

  /** All of them or none. With none to send, it still resolves only once what was sent here before has been heard. */
  async send(letters: Iterable<readonly [to: string, body: unknown]>): Promise<void> {
    const [channels, parts] = [[] as string[], [] as string[]];
    for (const [to, body] of letters) {
      const [channel, text] = [channelOf(to), seal(to, { from: this.key, number: ++this.sent, body })];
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
  }

  private query(text: string, values?: string[]): Promise<unknown> {
    return this.inTurn(() => this.client.query(text, values));
  }

  /** Postgres delivers one transaction's notifications together, so no letter's parts are mixed with another's. */
  private receive(part: string, listener: PostListener): void {
    this.parts = (part.startsWith(YES) || this.parts.length > LONGEST_LETTER ? '' : this.parts) + part.slice(2);
    if (part[1] !== YES) return;
    const envelope = unseal(this.key, this.parts);
    this.parts = '';
    if (!envelope || envelope.number <= (this.heard.get(envelope.from) ?? 0)) return;
    this.heard.set(envelope.from, envelope.number);
    listener.onLetter(envelope.from, envelope.body);
  }
}

function seal(key: string, envelope: Envelope): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, Buffer.from(key, 'hex'), nonce);
  const sealed = [cipher.update(JSON.stringify(envelope)), cipher.final()];
  return Buffer.concat([nonce, cipher.getAuthTag(), ...sealed]).toString('base64');
}

/** `null` if no server wrote it. */
function unseal(key: string, text: string): Envelope | null {
  const bytes = Buffer.from(text, 'base64');
  const start = NONCE_BYTES + TAG_BYTES;
  try {
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(CIPHER, Buffer.from(key, 'hex'), nonce, { authTagLength: TAG_BYTES });
    const plain = decipher.setAuthTag(bytes.subarray(NONCE_BYTES, start)).update(bytes.subarray(start));
    decipher.final();
    return JSON.parse(plain.toString()) as Envelope;
  } catch {
    return null;
  }
}
