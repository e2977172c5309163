import { NO_CLASS_CARRY, NO_SHARED_CARRY, type ClassCarry, type SharedCarry } from '#engine';
import { ALL_CLASSES, type Day } from '#market';
import type { LiveDay, RevisionInput, Store } from '#store';

/** What a class-day starts from. */
export interface DayStart {
  readonly class: string;
  readonly day: Day;
  readonly seed: string;
  readonly engineVersion: string;
  readonly shared: SharedCarry;
  readonly own: ClassCarry;
}

/** What a class began a live day from. */
export function startIn(starts: LiveDay['starts'], root: string): Pick<RevisionInput, 'sharedCarry' | 'carriedIn'> {
  return { sharedCarry: root === ALL_CLASSES ? null : (starts[ALL_CLASSES] ?? null), carriedIn: starts[root] ?? null };
}

type Carries = Pick<Store['revisions'], 'carry'>;

/** Reads what is carried to a class-day. */
export class DayStarts {
  /** Carries are mostly the same from one day to the next. */
  private readonly last: Partial<Record<'shared' | 'own', { digest: string; state: object }>> = {};

  constructor(private readonly store: Store) {}

  async of(
    input: Pick<RevisionInput, 'class' | 'day' | 'seed' | 'engineVersion' | 'sharedCarry' | 'carriedIn' | 'setAside'>,
    carries: Carries = this.store.revisions,
  ): Promise<DayStart> {
    // The firms and base settings are run as a class of their own, `*`, whose carry every class starts from.
    const isShared = input.class === ALL_CLASSES;
    const shared =
      (await this.carry(carries, 'shared', isShared ? input.carriedIn : input.sharedCarry)) ?? NO_SHARED_CARRY;
    const own = (await this.carry(carries, 'own', isShared ? null : input.carriedIn)) ?? NO_CLASS_CARRY;
    return {
      class: input.class,
      day: input.day,
      seed: input.seed,
      engineVersion: input.engineVersion,
      shared: shared as SharedCarry,
      // Nobody can say what became of the GTC orders on a day that is set aside, so none may trade again.
      own: input.setAside ? { ...(own as ClassCarry), orders: [] } : (own as ClassCarry),
    };
  }

  private async carry(carries: Carries, kind: 'shared' | 'own', digest: string | null): Promise<object | null> {
    if (digest === null) return null;
    let last = this.last[kind];
    if (last?.digest !== digest) this.last[kind] = last = { digest, state: await carries.carry(digest) };
    return last.state;
  }
}
