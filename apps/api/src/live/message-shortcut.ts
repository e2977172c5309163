import type { IncomingMessage, RequestListener, Server, ServerResponse } from 'node:http';
import { Inject, Injectable } from '@nestjs/common';
import { Callers, type Caller } from '#access';
import type { Role } from '#base';
import { Log } from '#jobs';
import { AccessGuard, bearerOf } from '../http/access.guard.js';
import { MOST_JSON_BYTES, notJson } from '../http/json-body.js';
import { account, fixedHeaders } from '../http/middleware.js';
import { sendProblem } from '../http/problems.js';
import { Metrics } from '../operations/metrics.js';
import { Settings } from '../settings.js';
import { Trading } from './trading.js';

export const SENDERS: readonly Role[] = ['member', 'feed'];

const ROUTE = '/v1/messages';
const PLAIN_JSON = /^application\/json(; ?charset=utf-8)?$/i;
const BYTE_ORDER_MARK = /^\uFEFF/;

/**
 * Express and Nest take several times as long over a request as trading takes over its message. So the usual request,
 * plain JSON with a good token, is answered here. Any other goes to the framework untouched, and is refused or served there.
 */
@Injectable()
export class MessageShortcut {
  /** Names and values in turn. */
  private readonly headers: readonly string[];

  constructor(
    @Inject(Callers) private readonly callers: Callers,
    @Inject(AccessGuard) private readonly guard: AccessGuard,
    @Inject(Trading) private readonly trading: Trading,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(Log) private readonly log: Log,
    @Inject(Settings) settings: Settings,
  ) {
    this.headers = fixedHeaders(settings).flat();
  }

  standBefore(server: Server, framework: RequestListener): void {
    server.removeAllListeners('request').on('request', (request, response) => {
      const token = isUsual(request) ? bearerOf(request) : undefined;
      if (token === undefined) framework(request, response);
      else void this.serve(request, response, token, framework);
    });
  }

  private async serve(
    request: IncomingMessage,
    response: ServerResponse,
    token: string,
    framework: RequestListener,
  ): Promise<void> {
    const since = performance.now();
    const caller = await this.callers.find('token', token).catch(() => null);
    if (!caller?.roles.some((role) => SENDERS.includes(role))) {
      framework(request, response);
      return;
    }
    await this.answer(request, response, caller);
    account(this.log, this.metrics, { method: 'POST', route: ROUTE, status: response.statusCode }, since, caller);
  }

  private async answer(request: IncomingMessage, response: ServerResponse, caller: Caller): Promise<void> {
    try {
      await this.guard.count(caller, response);
      const key = request.headers['idempotency-key'] as string | undefined;
      const text = JSON.stringify(await this.trading.send(parsed(await bytesOf(request)), caller, key));
      const length = String(Buffer.byteLength(text));
      response.writeHead(200, [
        ...this.headers,
        'Content-Type',
        'application/json; charset=utf-8',
        'Content-Length',
        length,
      ]);
      response.end(text);
    } catch (error) {
      for (let at = 0; at < this.headers.length; at += 2)
        response.setHeader(...(this.headers.slice(at, at + 2) as [string, string]));
      sendProblem(error, response, this.log);
    }
  }
}

function isUsual({ method, url, headers }: IncomingMessage): boolean {
  if (method !== 'POST' || url !== ROUTE || headers['content-encoding'] !== undefined) return false;
  const length = Number(headers['content-length']);
  return length > 0 && length <= MOST_JSON_BYTES && PLAIN_JSON.test(headers['content-type'] ?? '');
}

/** A small body has all come by the time that its sender is known. */
async function bytesOf(request: IncomingMessage): Promise<Buffer> {
  try {
    return request.complete && !request.destroyed ? (request.read() as Buffer) : Buffer.concat(await request.toArray());
  } catch {
    throw notJson();
  }
}

function parsed(bytes: Buffer): object {
  try {
    const body: unknown = JSON.parse(bytes.toString().replace(BYTE_ORDER_MARK, ''));
    if (typeof body === 'object' && body !== null) return body;
  } catch {
    // The parser's own message would quote the body.
  }
  throw notJson();
}
