import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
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

const UNREACHABLE = { status: 0, detail: 'The server cannot be reached.' };

async function refusalOf(response: Response): Promise<ApiError> {
  const unreadable = { status: response.status, detail: `The server answered ${response.status}.` };
  return new ApiError((await response.json().catch(() => unreadable)) as Shape<'Problem'>);
}

/** A browser resolves `.` and `..` in a path, and would ask for something else. Such an id goes in the query. */
async function withIds(request: Request, route: string, ids: Record<string, unknown>): Promise<Request> {
  const given = Object.entries(ids).map(([name, id]) => [name, String(id)] as const);
  const [missing] = given.find(([, id]) => id === '') ?? [];
  if (missing) throw new ApiError({ status: 400, detail: `No ${missing} was given.` });
  if (!given.some(([, id]) => /^\.\.?$/.test(id))) return request;
  const url = new URL(request.url);
  url.pathname = route.replace(/\{\w+\}/g, '-');
  for (const [name, id] of given) url.searchParams.set(name, id);
  const { method, headers, signal } = request;
  return new Request(url, { method, headers, signal, body: method === 'GET' ? null : await request.blob() });
}

/** Every failure is thrown, as an `ApiError`. */
export const api = createClient<paths>();
api.use({
  onRequest: ({ request, schemaPath, params }) => {
    if (request.method !== 'GET') request.headers.set('X-CSRF-Token', csrfToken);
    return withIds(request, schemaPath, params.path ?? {});
  },
  onResponse: async ({ response, schemaPath }) => {
    if (!response.ok) throw await refusalOf(response);
    if (schemaPath === '/v1/me') csrfToken = ((await response.clone().json()) as Shape<'Me'>).csrfToken ?? '';
  },
  onError: () => new ApiError(UNREACHABLE),
});

/** A whole file under the name that the server gives it, or else an `ApiError`. */
export async function fetchFile(url: string): Promise<File> {
  const response = await fetch(url).catch(() => Promise.reject(new ApiError(UNREACHABLE)));
  if (!response.ok) throw await refusalOf(response);
  const bytes = await response
    .blob()
    .catch(() => Promise.reject(new ApiError({ status: 0, detail: 'The download broke off. Nothing was saved.' })));
  const [, plain, encoded] =
    /filename="([^"]+)"(?:; filename\*=UTF-8''(\S+))?/.exec(response.headers.get('Content-Disposition') ?? '') ?? [];
  const name = encoded === undefined ? plain : decodeURIComponent(encoded);
  return new File([bytes], name ?? new URL(response.url).pathname.replace(/.*\//, ''), { type: bytes.type });
}

export const hooks = createHooks(api);

export function statusOf(error: unknown): number | null {
  return error instanceof ApiError ? error.problem.status : null;
}

const ME = { queryKey: ['get', '/v1/me'] };

/** Asking again who is signed in, when nobody is, would clear the sign-in form and its error. */
function noticeSessionEnd(error: unknown): void {
  const isSignedIn = queries
    .getQueryCache()
    .findAll(ME)
    .some(({ state }) => state.data !== undefined && statusOf(state.error) !== 401);
  if (statusOf(error) === 401 && isSignedIn) void queries.resetQueries(ME);
}

export const queries: QueryClient = new QueryClient({
  // Each read of a report or a flag is an entry in the audit log, so none is made unasked.
  defaultOptions: { queries: { retry: false, refetchOnWindowFocus: false, staleTime: 5000 } },
  queryCache: new QueryCache({
    onError: (error, { queryKey }) => {
      if (!queryKey.includes('/v1/me')) noticeSessionEnd(error);
    },
  }),
  mutationCache: new MutationCache({ onError: noticeSessionEnd }),
});

/** For a link that the browser follows by itself, as to a download. */
export function urlOf(path: string, query: Record<string, string | number | null | undefined> = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value === undefined || value === null || value === '' ? [] : [[name, String(value)]],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}
