import {
  keepPreviousData,
  useMutation,
  useQuery,
  type Query,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useSearchParams } from 'react-router';
import { hooks, queries, type Shape } from './client';

export interface Page<T> {
  readonly items: readonly T[];
  readonly next: string | null;
}

export interface Paged<T> {
  readonly query: UseQueryResult<Page<T>>;
  /** The URL's parameter that holds its cursor. */
  readonly param: string;
}

type Params = Partial<Record<string, string>>;

/** A view's state lives in its URL, so that it can be shared. A change of filter goes back to the first page. */
export function useUrlState(): [Params, (change: Params, replace?: boolean) => void] {
  const [search, setSearch] = useSearchParams();
  const set = (change: Params, replace: boolean = false): void => {
    const next = Object.entries<string | undefined>({
      ...Object.fromEntries(new URLSearchParams(location.search)),
      cursor: undefined,
      page: undefined,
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
      const { data = [], response } = await load(cursor);
      return { items: data, next: response.headers.get('Next-Cursor') };
    },
  });
  return { query, param };
}

/** Whether it works or not, what is on the screen is read again: a refusal often means that it has changed. */
export function useChange<Input = void, Result = unknown>(
  change: (input: Input) => Promise<Result>,
): UseMutationResult<Result, Error, Input> {
  // Asking again who is signed in, when nobody is, would clear the sign-in form and its error.
  const predicate = ({ queryKey, state }: Query): boolean => state.data !== undefined || !queryKey.includes('/v1/me');
  return useMutation({ mutationFn: change, onSettled: () => queries.invalidateQueries({ predicate }) });
}

export function useMe(): Shape<'Me'> & { readonly is: (role: Shape<'Role'>) => boolean } {
  const { data } = hooks.useSuspenseQuery('get', '/v1/me', undefined, { staleTime: Infinity });
  return { ...data, is: (role) => data.roles.includes(role) };
}

/** Newest first. */
export function useMonths(): string[] {
  return hooks.useQuery('get', '/v1/months').data ?? [];
}
