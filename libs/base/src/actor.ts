/** Who did something, as the ledger records it. */
export interface Actor {
  /** A system user, a token's name, or a user of the console. */
  readonly user: string;
  /** The name given with `--as`. */
  readonly as: string | null;
  readonly via: 'cli' | 'token' | 'session' | 'server';
}

/** For what a server does by itself. */
export const SERVER: Actor = { user: 'gavel', as: null, via: 'server' };

const WAYS = { cli: 'from the command line', token: 'by an API token', session: 'signed in', server: 'by itself' };

/** The person behind an action, where two must be told apart. */
export function personOf(actor: Actor): string {
  return actor.as ?? actor.user;
}

export function describeActor(actor: Actor): string {
  return `${actor.as === null ? actor.user : `${actor.as} (user ${actor.user})`}, ${WAYS[actor.via]}`;
}
