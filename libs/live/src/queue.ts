import { UnavailableError } from '#base';
import type { Message } from '#market';
import type { Ack, Sender } from './acks.js';

/** In messages. No member can fill the queue by itself. */
const MOST_WAITING = { inAll: 100_000, ofMember: 5000 };

export interface Request {
  readonly sender: Sender;
  readonly messages: readonly Message[];
  /** Those that its messages touch. One server must hold them all. */
  readonly shards: readonly number[];
  /** The idempotency key, and the hash of what was sent with it. */
  readonly once: { readonly key: string; readonly digest: string } | null;
  /** When it came to this server, by `performance.now`. */
  readonly since: number;
  /** Only if another server forwarded it: tells that server that it was not taken here. */
  readonly giveBack?: () => void;
  resolve(acks: Ack[]): void;
  reject(error: unknown): void;
}

export function outcomeUnknown(why: string): UnavailableError {
  return new UnavailableError(
    `${why}, and may or may not have been stored. Send it again with the same Idempotency-Key.`,
  );
}

/** The requests that wait on this server, of which nothing has been executed. */
export class Queue {
  private requests: Request[] = [];
  private inAll = 0;
  private readonly ofFirm = new Map<string | null, number>();

  get length(): number {
    return this.requests.length;
  }

  /** Refuses the request if too many are waiting. */
  add(request: Request): void {
    const { firm } = request.sender;
    const own = firm === null ? 0 : (this.ofFirm.get(firm) ?? 0);
    if (this.inAll <= MOST_WAITING.inAll && own <= MOST_WAITING.ofMember) this.push(request);
    else request.reject(new UnavailableError('Too many messages are waiting. Nothing was taken.'));
  }

  /** They go before any that have come since they were taken out. */
  putBack(requests: readonly Request[]): void {
    if (requests.length > 0) for (const request of [...requests, ...this.take()]) this.push(request);
  }

  take(isWanted: (request: Request) => boolean = (): boolean => true): Request[] {
    const [all, taken] = [this.requests, [] as Request[]];
    [this.requests, this.inAll] = [[], 0];
    this.ofFirm.clear();
    for (const request of all) {
      if (isWanted(request)) taken.push(request);
      else this.push(request);
    }
    return taken;
  }

  /** All of them, or those of some that have waited so long. */
  refuse(why: string, waitedMs: number = 0, among: readonly Request[] = this.requests): void {
    const now = performance.now();
    const refused = new Set(among.filter(({ since }) => now - since >= waitedMs));
    for (const request of this.take((one) => refused.has(one)))
      request.reject(new UnavailableError(`${why} Nothing was taken.`));
  }

  private push(request: Request): void {
    const { sender, messages } = request;
    this.requests.push(request);
    this.inAll += messages.length;
    this.ofFirm.set(sender.firm, (this.ofFirm.get(sender.firm) ?? 0) + messages.length);
  }
}
