import { Center } from '@mantine/core';
import { useEffect, useState, type ReactNode } from 'react';
import { hooks, queries, statusOf } from '../api/client';
import { keepDraftsOf, lockDrafts } from '../parts/drafts';
import { Loaded } from '../parts/loaded';
import { SignIn, takeWayBack } from './sign-in';

const LOOK_AGAIN_MS = 60_000;
/** The address at which this tab's user was last signed out unasked. */
const ENDED_AT = 'ended at';

/** Whose data this document has held. Another user gets a new document. */
let shownTo: string | null = null;

/** Signing in happens at the URL that was asked for, so a shared link leads where it should. */
export function Gate({ children }: { children: ReactNode }): ReactNode {
  const me = hooks.useQuery('get', '/v1/me', undefined, {
    staleTime: Infinity,
    // A page that is left open must not outlast its session.
    refetchInterval: ({ state }) => state.data !== undefined && LOOK_AGAIN_MS,
    refetchOnWindowFocus: ({ state }) => state.data !== undefined && 'always',
    refetchOnReconnect: false,
  });
  if (statusOf(me.error) === 401) return <SignedOut />;
  return me.data ? (
    <Admitted key={me.data.name} user={me.data.name}>
      {children}
    </Admitted>
  ) : (
    <Center h="100vh">
      <Loaded query={me}>{() => null}</Loaded>
    </Center>
  );
}

function SignedOut(): ReactNode {
  const [hasDrafts] = useState(lockDrafts);
  useEffect(() => {
    if (shownTo !== null) sessionStorage.setItem(ENDED_AT, location.href);
    queries.removeQueries({ type: 'inactive' });
  }, []);
  return <SignIn hasEnded={shownTo !== null} hasDrafts={hasDrafts} />;
}

function Admitted({ user, children }: { user: string; children: ReactNode }): ReactNode {
  const [isStaying] = useState(() => admit(user));
  return isStaying && children;
}

/** False if the browser is on its way to another address. The last user's address may itself tell of their work. */
function admit(user: string): boolean {
  const [wanted, endedAt] = [takeWayBack() ?? location.href, sessionStorage.getItem(ENDED_AT)];
  sessionStorage.removeItem(ENDED_AT);
  const isAnother = keepDraftsOf(user);
  const isStale = shownTo !== null && shownTo !== user;
  const goal = isStale || (isAnother && wanted === endedAt) ? '/' : wanted;
  if (goal !== location.href) {
    location.replace(goal);
    return false;
  }
  shownTo = user;
  return true;
}
