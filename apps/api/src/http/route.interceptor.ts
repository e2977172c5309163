import {
  HttpException,
  Inject,
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import express, { type Response } from 'express';
import { lastValueFrom, of, type Observable } from 'rxjs';
import { z } from 'zod';
import { InputError } from '#base';
import { Store } from '#store';
import { actionOf } from './access.guard.js';
import type { Page } from './paging.js';
import type { Call } from './route.js';

const MOST_JSON_BYTES = 2 ** 20;
const NO_INPUT = z.strictObject({});
const SECRET_FIELDS = ['password', 'current'];

// A form on another site cannot send this type, which is what guards signing in.
const parseJson = express.json({ limit: MOST_JSON_BYTES, type: 'application/json' });

/** Checks a route's input, enters it in the audit log, and puts a page's cursor in the headers. No body is read before the guard has passed. */
@Injectable()
export class RouteInterceptor implements NestInterceptor {
  constructor(@Inject(Store) private readonly store: Store) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [call, response] = [
      context.switchToHttp().getRequest<Call>(),
      context.switchToHttp().getResponse<Response>(),
    ];
    const { input = NO_INPUT, body, paged, audit, allow } = call.spec;
    call.input = input.parse({ ...call.query, ...call.params });
    if (body && body !== 'files') call.body = body.parse(await jsonOf(call, response));

    const handle = (): Promise<unknown> => lastValueFrom(next.handle());
    const result = await (audit && allow !== 'anyone' ? this.audited(call, handle) : handle());
    if (!paged) return of(result);
    const { items, next: cursor } = result as Page<unknown>;
    if (cursor !== null) {
      const query = new URLSearchParams(call.originalUrl.split('?')[1]);
      query.set('cursor', cursor);
      response.set('Next-Cursor', cursor).links({ next: `${call.path}?${query.toString()}` });
    }
    return of(items);
  }

  /** The entry comes first: what cannot be entered is not done. */
  private async audited(call: Call, handle: () => Promise<unknown>): Promise<unknown> {
    const fields = Object.entries({ ...call.input, ...(call.body as object | undefined) });
    const subject = Object.fromEntries(
      fields.filter(([field]) => ![...SECRET_FIELDS, 'limit', 'cursor'].includes(field)),
    );
    const entry = { actor: call.caller.actor, action: actionOf(call.spec), subject, address: call.ip };
    await this.store.audit.add(entry);
    return handle().catch(async (error: unknown) => {
      await this.store.audit.add({ ...entry, outcome: 'failed' });
      throw error;
    });
  }
}

function jsonOf(call: Call, response: Response): Promise<unknown> {
  if (!call.is('application/json')) throw new HttpException('Send a body, with Content-Type: application/json.', 415);
  return new Promise((resolve, reject) => {
    parseJson(call, response, (error?: { status?: number }) => {
      // The parser's own message quotes the body, which may hold a password.
      if (error?.status === 413) reject(new HttpException('A JSON body may have at most 1 MiB.', 413));
      else if (error) reject(new InputError('The body is not a JSON object or list in UTF-8.'));
      else resolve(call.body);
    });
  });
}
