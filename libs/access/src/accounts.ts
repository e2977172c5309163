import { IsNull, LessThan, Not, type EntityManager } from 'typeorm';
import { NotAllowedError, type Actor, type Role } from '#base';
import { Credential, LOCKS, lockUntilCommit, queryPrepared, User, type Store } from '#store';

export type Holder = Pick<Credential, 'id' | 'kind' | 'name' | 'firm'> & { readonly roles: Role[] };

const HOLDERS = `
  SELECT c.id, c.kind, c.name, c.firm, c.secret_hash AS hash, coalesce(u.roles, c.roles) AS roles
  FROM credentials c LEFT JOIN users u ON u.name = c.name AND c.kind <> 'token'
  WHERE c.revoked_at IS NULL AND c.expires_at > $1 AND (c.kind = 'token' OR NOT u.disabled)`;

/** Users, and the secrets by which callers are known. */
export class Accounts {
  private constructor(private readonly manager: EntityManager) {}

  static of(store: Store): Accounts {
    return new Accounts(store.dataSource.manager);
  }

  /** Changes to users take turns, so that two admins cannot each remove the other. */
  changing<T>(work: (accounts: Accounts) => Promise<T>): Promise<T> {
    return this.manager.transaction(async (manager) => {
      await lockUntilCommit(manager, LOCKS.users);
      return work(new Accounts(manager));
    });
  }

  users(): Promise<User[]> {
    return this.manager.find(User, { order: { name: 'ASC' } });
  }

  user(where: Pick<User, 'name'> | { oidcSubject: string }): Promise<User | null> {
    return this.manager.findOneBy(User, where);
  }

  async addUser(user: User): Promise<void> {
    await this.manager.insert(User, user);
  }

  async changeUser(name: string, change: Partial<User>): Promise<void> {
    await this.manager.update(User, { name }, change);
  }

  tokens(): Promise<Credential[]> {
    return this.manager.find(Credential, { where: { kind: 'token' }, order: { id: 'DESC' } });
  }

  links(): Promise<Credential[]> {
    return this.manager.findBy(Credential, { kind: 'link' });
  }

  /** A request that was let in just before its sender was shut out must not leave them a new secret. */
  async refuseIfShutOut({ via, user: name, token: id }: Actor): Promise<void> {
    const isDisabled = via === 'session' && (await this.manager.existsBy(User, { name, disabled: true }));
    const isRevoked = id !== undefined && (await this.manager.existsBy(Credential, { id, revokedAt: Not(IsNull()) }));
    if (isDisabled || isRevoked) throw new NotAllowedError('Your access has ended.');
  }

  async addCredential(credential: Omit<Credential, 'id' | 'createdAt' | 'revokedAt'>): Promise<Credential> {
    await this.manager.delete(Credential, { kind: Not('token'), expiresAt: LessThan(new Date()) });
    return this.manager.save(Credential, { ...credential, createdAt: new Date(), revokedAt: null });
  }

  /** Whoever holds this secret, if it is still good. */
  async holderOf(kind: Credential['kind'], secretHash: string): Promise<Holder | null> {
    const query = `${HOLDERS} AND c.secret_hash = $2 AND c.kind = $3`;
    return (await this.manager.query<Holder[]>(query, [new Date(), secretHash, kind]))[0] ?? null;
  }

  /** Of those of these secrets that are still good. */
  async holdersByHash(secretHashes: readonly string[]): Promise<Map<string, Holder>> {
    const holders = await queryPrepared<Holder & { hash: string }>(this.manager.dataSource, {
      name: 'holders',
      text: `${HOLDERS} AND c.secret_hash = ANY($2)`,
      values: [new Date(), secretHashes],
    });
    return new Map(holders.map((holder) => [holder.hash, holder]));
  }

  /** Of those of these credentials that are still good. */
  holdersOf(ids: readonly number[]): Promise<Holder[]> {
    return this.manager.query(`${HOLDERS} AND c.id = ANY($2)`, [new Date(), ids]);
  }

  /** How many were still good. */
  async revoke(where: Pick<Credential, 'kind'> & (Pick<Credential, 'id'> | Pick<Credential, 'name'>)): Promise<number> {
    const { affected } = await this.manager.update(
      Credential,
      { ...where, revokedAt: IsNull() },
      { revokedAt: new Date() },
    );
    return affected ?? 0;
  }
}
