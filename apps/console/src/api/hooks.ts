import {
  keepPreviousData,
  useMutation,
  useQuery,
  type Query,
  type UseMutationOptions,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useRef } from 'react';
import { useSearchParams } from 'react-router';
import { hooks, queries, type Shape } from './client';

export interface Page<T> {
  readonly items: readonly T[];
  readonly next: string | null;
  readonly previous: string | null;
  readonly total: number | null;
  /** How many come before it. */
  readonly offset: number | null;
  /** The URL of the whole list as a file. */
  readonly csv: string;
}

export interface Paged<T> {
  readonly query: UseQueryResult<Page<T>>;
  /** The URL's parameter that holds its cursor. */
  readonly param: string;
}

type Params = Partial<Record<string, string>>;

/** The parameters that hold a place in a list. A view with two lists adds its own. */
const places = new Set(['cursor', 'page']);

/** A view's state lives in its URL, so that it can be shared. A change of filter goes back to the first page. */
export function useUrlState(): [Params, (change: Params, replace?: boolean) => void] {
  const [search, setSearch] = useSearchParams();
  const set = (change: Params, replace: boolean = false): void => {
    const next = Object.entries<string | undefined>({
      ...Object.fromEntries(new URLSearchParams(location.search)),
      ...Object.fromEntries([...places].map((name) => [name, undefined])),
      ...change,
    });
    setSearch(
      next.filter((entry): entry is [string, string] => Boolean(entry[1])),
      { replace },
    );
  };
  return [Object.fromEntries(search), set];
}

export function usePaged<T>(
  key: readonly unknown[],
  load: (cursor?: string) => Promise<{ data?: T[]; response: Response }>,
  param: string = 'cursor',
): Paged<T> {
  const cursor = useUrlState()[0][param];
  const query = useQuery({
    queryKey: [...key, cursor],
    placeholderData: keepPreviousData,
    queryFn: async (): Promise<Page<T>> => {
      places.add(param);
      const { data = [], response } = await load(cursor);
      return pageOf(data, response);
    },
  });
  return { query, param };
}

function pageOf<T>(items: readonly T[], { headers, url }: Response): Page<T> {
  const numberIn = (name: string): number | null => (headers.has(name) ? Number(headers.get(name)) : null);
  const csv = new URL(url);
  for (const name of ['cursor', 'limit']) csv.searchParams.delete(name);
  csv.searchParams.set('format', 'csv');
  return {
    items,
    next: headers.get('Next-Cursor'),
    previous: headers.get('Previous-Cursor'),
    total: numberIn('Total-Count'),
    offset: numberIn('Page-Offset'),
    csv: csv.pathname + csv.search,
  };
}

/** Whether it works or not, what is on the screen is read again: a refusal often means that it has changed. */
export function useChange<Input = void, Result = unknown>(
  change: (input: Input) => Promise<Result>,
): UseMutationResult<Result, Error, Input> {
  // Asking again who is signed in, when nobody is, would clear the sign-in form and its error.
  const predicate = ({ queryKey, state }: Query): boolean => state.data !== undefined || !queryKey.includes('/v1/me');
  return useOnce({ mutationFn: change, onSettled: () => queries.invalidateQueries({ predicate }) });
}

/** One at a time. A button is disabled only at the next drawing, which a second click can beat. */
export function useOnce<Input = void, Result = unknown>(
  options: UseMutationOptions<Result, Error, Input>,
): UseMutationResult<Result, Error, Input> {
  const mutation = useMutation(options);
  const isBusy = useRef(false);
  const mutate: typeof mutation.mutate = (...given) => {
    if (isBusy.current) return;
    isBusy.current = true;
    void mutation
      .mutateAsync(...given)
      .catch(() => undefined)
      .finally(() => (isBusy.current = false));
  };
  return { ...mutation, mutate };
}

export function useMe(): Shape<'Me'> & { readonly is: (role: Shape<'Role'>) => boolean } {
  const { data } = hooks.useSuspenseQuery('get', '/v1/me', undefined, { staleTime: Infinity });
  return { ...data, is: (role) => data.roles.includes(role) };
}

/** Newest first. */
export function useMonths(): string[] {
  return hooks.useQuery('get', '/v1/months').data ?? [];
}
