import { fileURLToPath } from 'node:url';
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

export function securityHeaders({ publicUrl }: Settings): RequestHandler[] {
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
  return [
    helmet({
      contentSecurityPolicy: { useDefaults: false, directives },
      strictTransportSecurity: publicUrl?.protocol === 'https:',
      xFrameOptions: { action: 'deny' },
    }),
    (_, response, next): void => {
      response.setHeader('Cache-Control', 'no-store');
      next();
    },
  ];
}

/** By the route's pattern: a URL's own text may hold a secret, or a firm's name. */
export function accounting(log: Log, metrics: Metrics): RequestHandler {
  return (request, response, next) => {
    const since = performance.now();
    response.once('close', () => {
      const { method, caller } = request as Partial<Call>;
      const [ms, status] = [performance.now() - since, response.statusCode];
      const route = (request.route as { path?: string } | undefined)?.path ?? 'other';
      metrics.requests.observe({ method, route, status }, ms / 1000);
      if (status >= 400 || !QUIET.includes(route))
        log.lines.info({ method, route, status, ms: Math.round(ms), by: caller?.actor.user }, 'request');
    });
    next();
  };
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
