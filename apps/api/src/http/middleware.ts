import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Caller } from '#access';
import { Log } from '#jobs';
import express, { type RequestHandler } from 'express';
import helmet from 'helmet';
import type { Metrics } from '../operations/metrics.js';
import type { Settings } from '../settings.js';
import type { Call } from './route.js';

const CONSOLE = fileURLToPath(new URL('../../../console/', import.meta.url));
const NOT_THE_CONSOLE = /^\/(v1|assets)(\/|$)|^\/(healthz|readyz|metrics|openapi\.json)\/?$/i;
/** Their successes come too often to be worth a line each. */
const QUIET = ['/v1/messages', '/healthz', '/readyz', '/metrics'];

/** What every answer carries. None depends on the request, so Helmet is asked once. */
export function fixedHeaders({ publicUrl }: Settings): [name: string, value: string][] {
  const own = ["'self'"];
  const directives = {
    defaultSrc: own,
    imgSrc: [...own, 'data:'],
    formAction: own,
    baseUri: ["'none'"],
    objectSrc: ["'none'"],
    frameAncestors: ["'none'"],
    // The component library writes its theme into a style element.
    styleSrc: [...own, "'unsafe-inline'"],
  };
  const sample = new ServerResponse(new IncomingMessage(new Socket()));
  helmet({
    contentSecurityPolicy: { useDefaults: false, directives },
    strictTransportSecurity: publicUrl?.protocol === 'https:',
    xFrameOptions: { action: 'deny' },
  })(sample.req, sample, () => sample.setHeader('Cache-Control', 'no-store'));
  // Node's types leave out that an answer, too, can give its headers' names as they were written.
  const names = (sample as ServerResponse & { getRawHeaderNames(): string[] }).getRawHeaderNames();
  return names.map((name) => [name, String(sample.getHeader(name))]);
}

export function securityHeaders(settings: Settings): RequestHandler {
  const headers = fixedHeaders(settings);
  return (_, response, next) => {
    for (const [name, value] of headers) response.setHeader(name, value);
    next();
  };
}

/** By the route's pattern: a URL's own text may hold a secret, or a firm's name. */
export function accounting(log: Log, metrics: Metrics): RequestHandler {
  return (request, response, next) => {
    const since = performance.now();
    response.once('close', () => {
      const route = (request.route as { path?: string } | undefined)?.path ?? 'other';
      const labels = { method: request.method, route, status: response.statusCode };
      account(log, metrics, labels, since, (request as Partial<Call>).caller);
    });
    next();
  };
}

export function account(
  log: Log,
  metrics: Metrics,
  labels: { method: string; route: string; status: number },
  since: number,
  caller: Caller | undefined,
): void {
  const ms = performance.now() - since;
  metrics.requests.observe(labels, ms / 1000);
  if (labels.status >= 400 || !QUIET.includes(labels.route))
    log.lines.info({ ...labels, ms: Math.round(ms), by: caller?.actor.user }, 'request');
}

/** The console's files, and its one page for every path that is its own to route. */
export function consoleFiles(): RequestHandler {
  const assets = express.static(CONSOLE, {
    index: false,
    redirect: false,
    setHeaders: (response) => response.setHeader('Cache-Control', 'max-age=31536000, immutable'),
  });
  return (request, response, next) => {
    if (request.path.startsWith('/assets/')) assets(request, response, next);
    else if (NOT_THE_CONSOLE.test(request.path) || !['GET', 'HEAD'].includes(request.method)) next();
    else response.sendFile('index.html', { root: CONSOLE, cacheControl: false });
  };
}
