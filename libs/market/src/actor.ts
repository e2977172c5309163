/** Who did something, as the ledger records it. */
export interface Actor {
  /** The system user name. */
  readonly user: string;
  /** The name given with `--as`. */
  readonly as: string | null;
  readonly via: 'cli';
}
