import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { HttpException, Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Response } from 'express';
import { Callers, csrfTokenOf, type Caller } from '#access';
import { formatCount, listed, NotAllowedError } from '#base';
import { Store } from '#store';
import { Settings } from '../settings.js';
import { readCookie } from './cookies.js';
import { Limit } from './limits.js';
import { ROUTE, type Call, type RouteSpec } from './route.js';

const STRANGERS_A_SECOND = 1000;

/** Stands before every route. One that does not say whom it allows, allows nobody. */
@Injectable()
export class AccessGuard implements CanActivate {
  private readonly callers: Limit;
  private readonly strangers = new Limit(STRANGERS_A_SECOND, 1, 'Too many requests from this address.');

  constructor(
    @Inject(Reflector) private readonly reflector: Reflector,
    @Inject(Store) private readonly store: Store,
    @Inject(Callers) private readonly known: Callers,
    @Inject(Settings) private readonly settings: Settings,
  ) {
    const { requestsASecond } = settings;
    this.callers = new Limit(
      requestsASecond,
      1,
      `A token or session may make ${formatCount(requestsASecond)} requests a second.`,
    );
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const [call, response] = [
      context.switchToHttp().getRequest<Call>(),
      context.switchToHttp().getResponse<Response>(),
    ];
    const spec = this.reflector.get<RouteSpec | undefined>(ROUTE, context.getHandler());
    if (!spec) return false;
    call.spec = spec;
    if (spec.allow === 'anyone') {
      await this.strangers.spend(call.ip ?? '', response);
      return true;
    }

    await this.identify(call, response);
    const { actor, roles } = call.caller;
    await this.count(call.caller, response);
    if (spec.allow.some((role) => roles.includes(role))) return true;
    await this.store.audit.add({ actor, action: actionOf(spec), subject: {}, outcome: 'refused', address: call.ip });
    throw new NotAllowedError(`This needs the role ${listed(spec.allow).replace(' and ', ' or ')}.`);
  }

  /** Against its caller's rate limit. */
  count({ credentialId }: Caller, response: ServerResponse): Promise<void> {
    return this.callers.spend(String(credentialId), response);
  }

  private async identify(call: Call, response: Response): Promise<void> {
    const { authorization } = call.headers;
    const kind = authorization === undefined ? 'session' : 'token';
    const secret = authorization === undefined ? readCookie(call, 'session', this.settings) : bearerOf(call);
    const caller = secret === undefined ? null : await this.known.find(kind, secret);
    if (!caller || secret === undefined) {
      await this.strangers.spend(call.ip ?? '', response);
      throw new HttpException('Sign in, or send a token that has neither expired nor been revoked.', 401);
    }
    if (
      kind === 'session' &&
      !['GET', 'HEAD'].includes(call.method) &&
      !isSame(call.get('X-CSRF-Token') ?? '', csrfTokenOf(secret))
    ) {
      throw new NotAllowedError('A change made with a cookie needs the X-CSRF-Token that /v1/me gives.');
    }
    Object.assign(call, { caller, secret });
  }
}

export function bearerOf({ headers }: IncomingMessage): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
}

export function actionOf({ summary }: RouteSpec): string {
  return `${summary.charAt(0).toLowerCase()}${summary.slice(1)}`;
}

function isSame(given: string, wanted: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(wanted)];
  return a.length === b.length && timingSafeEqual(a, b);
}
