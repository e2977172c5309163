import { QueryCache, QueryClient } from '@tanstack/react-query';
import createClient from 'openapi-fetch';
import createHooks from 'openapi-react-query';
import type { components, paths } from './openapi.generated';

export type Shape<Name extends keyof components['schemas']> = components['schemas'][Name];
export type QueryOf<Path extends keyof paths> = paths[Path] extends { get: { parameters: { query?: infer Query } } }
  ? NonNullable<Query>
  : never;

class ApiError extends Error {
  constructor(readonly problem: Pick<Shape<'Problem'>, 'status' | 'detail' | 'problems'>) {
    super(problem.detail);
  }
}

let csrfToken = '';

/** Every failure is thrown, as an `ApiError`. */
export const api = createClient<paths>();
api.use({
  onRequest: ({ request }) => {
    if (request.method !== 'GET') request.headers.set('X-CSRF-Token', csrfToken);
  },
  onResponse: async ({ response, schemaPath }) => {
    if (!response.ok) {
      const unreadable = { status: response.status, detail: `The server answered ${response.status}.` };
      throw new ApiError((await response.json().catch(() => unreadable)) as Shape<'Problem'>);
    }
    if (schemaPath === '/v1/me') csrfToken = ((await response.clone().json()) as Shape<'Me'>).csrfToken ?? '';
  },
  onError: () => new ApiError({ status: 0, detail: 'The server cannot be reached.' }),
});

export const hooks = createHooks(api);

export function statusOf(error: unknown): number | null {
  return error instanceof ApiError ? error.problem.status : null;
}

export const queries: QueryClient = new QueryClient({
  // Each read of a report or a flag is an entry in the audit log, so none is made unasked.
  defaultOptions: { queries: { retry: false, refetchOnWindowFocus: false, staleTime: 5000 } },
  queryCache: new QueryCache({
    onError: (error, { queryKey }) => {
      if (statusOf(error) === 401 && !queryKey.includes('/v1/me'))
        void queries.resetQueries({ queryKey: ['get', '/v1/me'] });
    },
  }),
});

/** For a link that the browser follows by itself, as to a download. */
export function urlOf(path: string, query: Record<string, string | number | null | undefined> = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value === undefined || value === null || value === '' ? [] : [[name, String(value)]],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}
