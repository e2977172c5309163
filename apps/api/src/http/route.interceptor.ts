import { Inject, Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { Response } from 'express';
import { lastValueFrom, of, type Observable } from 'rxjs';
import { z } from 'zod';
import { InputError } from '#base';
import { Store } from '#store';
import { actionOf } from './access.guard.js';
import { checked } from './checking.js';
import { csvFile } from './download.js';
import { jsonOf } from './json-body.js';
import { csvOfPages } from './list-csv.js';
import { everyPage, placedPage, type PlacedPage, type ReadPage } from './lists.js';
import { PAGING, type Page, type Paging } from './paging.js';
import type { Call } from './route.js';

const NO_INPUT = z.strictObject({});
const SECRET_FIELDS = ['password', 'current'];

/** Checks a route's input, enters it in the audit log, and pages or exports a list. No body is read before the guard has passed. */
@Injectable()
export class RouteInterceptor implements NestInterceptor {
  constructor(@Inject(Store) private readonly store: Store) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [call, response] = [
      context.switchToHttp().getRequest<Call>(),
      context.switchToHttp().getResponse<Response>(),
    ];
    const { input = NO_INPUT, body, paged, audit, allow } = call.spec;
    call.input = checked(input, parametersOf(call));
    if (body && body !== 'files') call.body = checked(body, await jsonOf(call, response));

    const handle = (): Promise<unknown> => lastValueFrom(next.handle());
    const asked = call.input as Paging & { format?: string };
    const read: ReadPage = (paging) => {
      call.input = { ...asked, ...paging };
      return handle() as Promise<Page<unknown>>;
    };
    if (paged && asked.format === 'csv') return of(await this.exported(call, response, read));
    const answer = paged
      ? async (): Promise<unknown> => withHeaders(await placedPage(read, asked), call, response)
      : handle;
    return of(await (audit && allow !== 'anyone' ? this.audited(call, answer) : answer()));
  }

  private async exported(call: Call, response: Response, read: ReadPage): Promise<unknown> {
    const { columns, exportedAt } = call.spec;
    if (exportedAt !== undefined) {
      const path = exportedAt.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(String(call.params[name])));
      const query = queryOf(call);
      for (const name of Object.keys(PAGING)) query.delete(name);
      response.status(303).location(`${path}?${query.toString()}`);
      return undefined;
    }
    const whileWanted: ReadPage = (paging) =>
      response.closed ? Promise.reject(new InputError('The caller has gone.')) : read(paging);
    return this.audited(call, async () =>
      csvFile(await csvOfPages(everyPage(whileWanted), columns), call.path.replace('/v1/', '')),
    );
  }

  /** The entry comes first: what cannot be entered is not done. */
  private audited(call: Call, handle: () => Promise<unknown>): Promise<unknown> {
    const fields = Object.entries({ ...call.input, ...(call.body as object | undefined) });
    const subject = Object.fromEntries(
      fields.filter(([field]) => ![...SECRET_FIELDS, 'limit', 'cursor'].includes(field)),
    );
    const entry = { actor: call.caller.actor, action: actionOf(call.spec), subject, address: call.ip };
    return this.store.audit.during(entry, (auditEntry) => {
      call.caller = { ...call.caller, auditEntry };
      return handle();
    });
  }
}

/** A URL's path cannot hold an id of `.` or `..`, so it may have `-` there, with the id in the query. */
function parametersOf({ query, params }: Call): object {
  const inPath = Object.entries(params).filter(([name, value]) => value !== '-' || !(name in query));
  return { ...query, ...Object.fromEntries(inPath) };
}

function queryOf({ originalUrl }: Call): URLSearchParams {
  return new URLSearchParams(/\?(.*)/.exec(originalUrl)?.[1]);
}

function withHeaders({ items, total, offset, next, previous }: PlacedPage, call: Call, response: Response): unknown {
  if (total !== null) response.set('Total-Count', String(total));
  if (offset !== null) response.set('Page-Offset', String(offset));
  for (const [header, rel, cursor] of [
    ['Next-Cursor', 'next', next],
    ['Previous-Cursor', 'prev', previous],
  ] as const) {
    if (cursor === null) continue;
    const query = queryOf(call);
    query.set('cursor', cursor);
    response.set(header, cursor).links({ [rel]: `${call.path}?${query.toString()}` });
  }
  return items;
}
