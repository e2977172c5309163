import { InputError, statement, type Actor } from '#base';
import type { Day, ExchangeTime } from '#market';
import { checkOwner, requireGroup, type ReviewSession } from '#surveillance';
import type { State } from './history.js';

const LONGEST_TITLE = 200;

/** What is left out stays as it was, and `null` takes it away. */
export interface Terms {
  readonly title?: string;
  readonly owner?: string | null;
  readonly due?: Day | null;
  /** A group, or one of its firms. */
  readonly group?: string | null;
}

/** Those that differ from `now`, as they are to be stored. */
export async function checkTerms(
  session: ReviewSession,
  time: ExchangeTime,
  { title, owner, due, group }: Terms,
  actor: Actor,
  now?: State,
): Promise<Partial<State>> {
  if (due && due !== now?.due) requireAhead('A due date', due, time);
  const checked = {
    title: title === undefined ? title : statement('A title', title, LONGEST_TITLE).replace(/\s+/g, ' '),
    owner:
      typeof owner === 'string' && owner !== now?.owner ? await checkOwner(session, owner, actor, 'a case') : owner,
    group: typeof group === 'string' ? await requireGroup(session.manager, group) : group,
    due,
  };
  return Object.fromEntries(
    Object.entries(checked).filter(([name, value]) => value !== undefined && value !== now?.[name as keyof State]),
  );
}

export function requireAhead(what: string, day: Day, time: ExchangeTime): void {
  if (day < time.today()) throw new InputError(`${what} cannot be in the past, as ${day} is.`);
}
