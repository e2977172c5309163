/** Who did something, as the ledger records it. */
export interface Actor {
  /** The system user name. */
  readonly user: string;
  /** The name given with `--as`. */
  readonly as: string | null;
  readonly via: 'cli';
}

/** The person behind an action, where two must be told apart. */
export function personOf(actor: Actor): string {
  return actor.as ?? actor.user;
}

export function describeActor(actor: Actor): string {
  return `${actor.as === null ? actor.user : `${actor.as} (user ${actor.user})`}, from the command line`;
}
