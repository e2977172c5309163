import { setImmediate as nextTurn } from 'node:timers/promises';
import { ConflictError, entryOf, InputError, messageOf, NotAllowedError, RunError, UnavailableError } from '#base';
import type { LivePost } from '#store';
import type { Ack } from './acks.js';
import { outcomeUnknown, type Request } from './queue.js';
import { BadMessagesError, type MessageProblem } from './requests.js';

/** A server that has not answered by then is given up on, though it is still there. */
const LONGEST_WAIT_MS = 30_000;
const NO_ANSWER = 'The request went to a server that did not answer';

/** Each before any that it extends. */
const ERRORS = [NotAllowedError, ConflictError, InputError, UnavailableError, RunError];

type Ask = Pick<Request, 'sender' | 'messages' | 'shards' | 'once'> & { readonly id: number };

interface Refusal {
  readonly kind: number;
  readonly message: string;
  readonly problems?: readonly MessageProblem[];
}

/** With neither `acks` nor `refusal`, the request was not taken and belongs elsewhere. */
interface Answer {
  readonly id: number;
  readonly acks?: Ack[];
  readonly refusal?: Refusal;
}

interface Letter {
  readonly asks: Ask[];
  readonly answers: Answer[];
  /** Its sender has stopped trading. Whatever it has not answered, it has not taken and never will. */
  isLast?: true;
}

export interface ForwarderListener {
  /** One that another server forwarded, or one of this server's own that has come back. */
  onRequest(request: Request): void;
  /** No letter can be sent any more. */
  onFailure(error: unknown): void;
}

/** Sends requests to the servers that hold their shards, and brings back the answers. What is ready together goes in one letter. */
export class Forwarder {
  private readonly pending = new Map<number, { readonly request: Request; readonly to: string }>();
  private readonly left = new Set<string>();
  private outbox = new Map<string, Letter>();
  private sending: Promise<void> | null = null;
  private lastId = 0;
  private hasLeft = false;
  private hasFailed = false;

  constructor(
    private readonly post: LivePost,
    private readonly listener: ForwarderListener,
  ) {}

  get isWaiting(): boolean {
    return this.pending.size > 0 && !this.hasFailed;
  }

  /** False if that server has left, and the request must wait for a new plan. */
  forward(request: Request, to: string): boolean {
    if (this.left.has(to) || this.hasFailed) return false;
    const { sender, messages, shards, once } = request;
    this.pending.set(++this.lastId, { request, to });
    this.letterTo(to).asks.push({ id: this.lastId, sender, messages, shards, once });
    return true;
  }

  receive(from: string, body: unknown): void {
    const { asks, answers, isLast } = body as Letter;
    for (const answer of answers) this.settle(answer);
    for (const ask of this.hasLeft ? [] : asks) this.listener.onRequest(this.requestOf(ask, from));
    if (!isLast) return;
    this.left.add(from);
    for (const [id, { to }] of this.pending) if (to === from) this.settle({ id });
  }

  /** Gives up on the servers that are not among these. It fails if letters can no longer be heard. */
  async keepTo(servers: readonly string[]): Promise<void> {
    // Their last letters may still be on the way.
    await this.post.send([]);
    const now = performance.now();
    for (const [id, { request, to }] of this.pending) {
      const isGone = !servers.includes(to);
      if (!isGone && now - request.since < LONGEST_WAIT_MS) continue;
      this.pending.delete(id);
      if (isGone && request.once) this.listener.onRequest(inDoubt(request));
      else request.reject(outcomeUnknown(NO_ANSWER));
    }
  }

  /** Call it once every request from another server has been answered, or dropped for good. */
  async leave(servers: readonly string[]): Promise<void> {
    this.hasLeft = true;
    for (const to of servers) if (to !== this.post.key) this.letterTo(to).isLast = true;
    await this.sending;
  }

  abandon(): void {
    for (const { request } of this.pending.values()) request.reject(outcomeUnknown(NO_ANSWER));
    this.pending.clear();
  }

  private settle({ id, acks, refusal }: Answer): void {
    const request = this.pending.get(id)?.request;
    if (!request) return;
    this.pending.delete(id);
    if (acks) request.resolve(acks);
    else if (refusal) request.reject(errorOf(refusal));
    else this.listener.onRequest(request);
  }

  private requestOf({ id, sender, messages, shards, once }: Ask, from: string): Request {
    return {
      sender,
      messages,
      shards,
      once,
      since: performance.now(),
      resolve: (acks): void => void this.letterTo(from).answers.push({ id, acks }),
      reject: (error): void => void this.letterTo(from).answers.push({ id, refusal: refusalOf(error) }),
      giveBack: (): void => void this.letterTo(from).answers.push({ id }),
    };
  }

  private letterTo(to: string): Letter {
    this.sending ??= this.send();
    return entryOf(this.outbox, to, () => ({ asks: [], answers: [] }));
  }

  /** After one letter is lost it sends no other, since a last letter would then be untrue. */
  private async send(): Promise<void> {
    try {
      await nextTurn();
      while (this.outbox.size > 0 && !this.hasFailed) {
        const letters = this.outbox;
        this.outbox = new Map();
        await this.post.send(letters);
        await nextTurn();
      }
    } catch (error) {
      this.hasFailed = true;
      this.listener.onFailure(error);
    }
    this.sending = null;
  }
}

/** Its key makes it safe to send again. But it may have been stored, so it can no longer be told that nothing was taken. */
function inDoubt(request: Request): Request {
  const reject = (error: unknown): void => {
    request.reject(error instanceof UnavailableError ? outcomeUnknown(NO_ANSWER) : error);
  };
  return { ...request, reject };
}

function refusalOf(error: unknown): Refusal {
  const problems = error instanceof BadMessagesError ? error.problems : undefined;
  return { kind: ERRORS.findIndex((kind) => error instanceof kind), message: messageOf(error), problems };
}

function errorOf({ kind, message, problems }: Refusal): Error {
  return problems ? new BadMessagesError(problems) : new (ERRORS[kind] ?? Error)(message);
}
