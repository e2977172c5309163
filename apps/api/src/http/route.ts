import {
  applyDecorators,
  createParamDecorator,
  HttpCode,
  RequestMapping,
  RequestMethod,
  SetMetadata,
  type ExecutionContext,
} from '@nestjs/common';
import type { Request } from 'express';
import type { z } from 'zod';
import type { Caller } from '#access';
import type { Role } from '#base';
import type { Shapes } from '../shapes.js';
import { documentation } from './documentation.js';
import type { Columns } from './list-csv.js';
import type { Page } from './paging.js';

export const READERS: readonly Role[] = ['analyst', 'supervisor'];
export const SUPERVISORS: readonly Role[] = ['supervisor'];
export const ADMINS: readonly Role[] = ['admin'];

/** All that is said of a route, in one place: the guard, the checks, the audit log and the OpenAPI document read it. */
export interface RouteSpec {
  readonly summary: string;
  readonly description?: string;
  readonly allow: 'anyone' | readonly Role[];
  /** Its path's and its query's parameters. */
  readonly input?: z.ZodObject;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: z.ZodType | 'files';
  /** The JSON that it gives or, with `paged`, a list of them. */
  readonly returns?: keyof Shapes;
  /** Its input holds `PAGING`. It is given a count, a way back and `format=csv`. */
  readonly paged?: boolean;
  /** The columns of a list's CSV. Without them it has every field. */
  readonly columns?: Columns<never>;
  /** Or the path of a route that exports the list, and takes the same filters. `format=csv` is sent on to it. */
  readonly exportedAt?: string;
  /** The media type of what it gives, if that is not JSON. */
  readonly gives?: string;
  readonly status?: number;
  /** Every change is entered in the audit log, unless this is false; a read is, if it is true. */
  readonly audit?: boolean;
}

export const ROUTE = Symbol('route');

/** A request that the guard has let in. */
export interface Call extends Request {
  spec: RouteSpec;
  caller: Caller;
  /** The secret by which the caller is known. */
  secret: string;
  input: object;
}

type Result<S extends RouteSpec> = S extends { returns: infer Name extends keyof Shapes }
  ? S extends { paged: true }
    ? Page<Shapes[Name]>
    : Shapes[Name]
  : unknown;

type Checked<S extends RouteSpec> = <Handler extends (...args: never[]) => Result<S> | Promise<Result<S>>>(
  target: object,
  name: string,
  descriptor: TypedPropertyDescriptor<Handler>,
) => void;

/** The compiler holds each handler to the shape that its route documents. */
export function Route<const S extends RouteSpec>(
  route: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`,
  spec: S,
): Checked<S> {
  const [method, path] = route.split(' ') as [keyof typeof RequestMethod, string];
  const status = spec.status ?? (spec.returns === undefined && spec.gives === undefined ? 204 : 200);
  return applyDecorators(
    RequestMapping({ method: RequestMethod[method], path }),
    HttpCode(status),
    SetMetadata(ROUTE, { ...spec, audit: spec.audit ?? method !== 'GET' }),
    ...documentation(path, status, spec),
  );
}

const callOf = (context: ExecutionContext): Call => context.switchToHttp().getRequest<Call>();

/** The path's and the query's parameters, checked. */
export const Input = createParamDecorator((_, context) => callOf(context).input);
export const Who = createParamDecorator((_, context) => callOf(context).caller);
