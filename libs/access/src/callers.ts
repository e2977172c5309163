import type { Actor, Role } from '#base';
import { hashOfText, type Store } from '#store';
import { Accounts, type Holder } from './accounts.js';

export interface Caller {
  readonly credentialId: number;
  readonly actor: Actor;
  /** A supervisor is an analyst too. */
  readonly roles: readonly Role[];
  readonly firm: string | null;
  /** This request's entry in the audit log, if it has one. */
  readonly auditEntry?: number;
}

interface Watch {
  readonly credentialId: number;
  readonly allow: readonly Role[];
  readonly onLost: () => void;
}

const RECHECK_MS = 1000;

/** Finds who holds a secret. Nothing is cached, so a revocation takes effect at once. */
export class Callers {
  private readonly asking = new Map<string, Promise<Caller | null>>();
  private readonly watches = new Set<Watch>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly store: Store) {}

  /** Requests that come together with one secret share one query. */
  find(kind: 'token' | 'session', secret: string): Promise<Caller | null> {
    const key = `${kind} ${secret}`;
    let answer = this.asking.get(key);
    if (!answer) this.asking.set(key, (answer = this.ask(kind, secret).finally(() => this.asking.delete(key))));
    return answer;
  }

  /** For a request that lasts: says when its caller no longer has any of the roles. One query serves all. Gives a function that ends the watch. */
  watch(watch: Watch): () => void {
    this.watches.add(watch);
    this.timer ??= setInterval(() => void this.recheck(), RECHECK_MS);
    return () => {
      this.watches.delete(watch);
      if (this.watches.size > 0) return;
      clearInterval(this.timer);
      this.timer = undefined;
    };
  }

  private async ask(kind: 'token' | 'session', secret: string): Promise<Caller | null> {
    const holder = await Accounts.of(this.store).holderOf(kind, hashOfText(secret));
    if (!holder) return null;
    const { id, name, firm } = holder;
    const actor = { user: name, as: null, via: kind, ...(kind === 'token' && { token: id }) };
    return { credentialId: id, actor, roles: rolesOf(holder), firm };
  }

  /** If Postgres cannot say, nobody is still allowed. */
  private async recheck(): Promise<void> {
    const watches = [...this.watches];
    const ids = watches.map(({ credentialId }) => credentialId);
    const holders = await Accounts.of(this.store)
      .holdersOf(ids)
      .catch(() => []);
    const roles = new Map(holders.map((holder) => [holder.id, rolesOf(holder)]));
    for (const { credentialId, allow, onLost } of watches)
      if (!roles.get(credentialId)?.some((role) => allow.includes(role))) onLost();
  }
}

function rolesOf({ roles }: Holder): Role[] {
  return roles.includes('supervisor') && !roles.includes('analyst') ? ['analyst', ...roles] : roles;
}
