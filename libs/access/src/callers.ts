import { setImmediate as nextTurn } from 'node:timers/promises';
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
  /** The secrets that the next query will ask about, and its answer by their hashes. */
  private asking: { readonly hashes: Set<string>; readonly holders: Promise<Map<string, Holder>> } | null = null;
  private readonly watches = new Set<Watch>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly store: Store) {}

  /** Requests that come together share one query, which starts after they have come. */
  async find(kind: 'token' | 'session', secret: string): Promise<Caller | null> {
    const hash = hashOfText(secret);
    const { hashes, holders } = (this.asking ??= { hashes: new Set<string>(), holders: this.ask() });
    hashes.add(hash);
    const holder = (await holders).get(hash);
    if (holder?.kind !== kind) return null;
    const { id, name, firm } = holder;
    const actor = { user: name, as: null, via: kind, ...(kind === 'token' && { token: id }) };
    return { credentialId: id, actor, roles: rolesOf(holder), firm };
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

  private async ask(): Promise<Map<string, Holder>> {
    await nextTurn();
    const hashes = [...(this.asking?.hashes ?? [])];
    this.asking = null;
    return Accounts.of(this.store).holdersByHash(hashes);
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
