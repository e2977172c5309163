import { InputError, invariant, quoted } from '#base';
import type { Cast } from '../actors/cast.js';
import { BROKERS, MARKET_MAKERS, subjectOf } from '../listings.js';

/** What all of a month's ploys know of each other. */
export interface Parts {
  /** Groups that have a part in some ploy. */
  readonly taken: Set<string>;
  /** Firms whose AIM auctions one ploy works on, and the others leave alone. */
  readonly claimed: Set<string>;
}

/** Picks one ploy's firms. A group has one part in a month, so that no ploy hides or mimics another. */
export class Casting {
  constructor(
    private readonly cast: Cast,
    private readonly parts: Parts,
    /** The abuser, if the recipe names its group. */
    private readonly named: string | undefined,
  ) {}

  /** The abuser. The largest brokers are likeliest. */
  broker(among: readonly string[] = BROKERS): string {
    return this.needed(this.brokerIfAny(among));
  }

  brokerIfAny(among: readonly string[]): string | null {
    const firms = this.candidates(among);
    return firms.length > 0 ? this.take(this.cast.brokers.anyFirm(firms)) : null;
  }

  /** For conduct that bears on no other pattern, so that the firm may have another part too. */
  anyBroker(among: readonly string[] = BROKERS): string {
    const firms = this.named === undefined ? among : this.candidates(among);
    return this.needed(firms.length > 0 ? this.cast.brokers.anyFirm(firms) : null);
  }

  maker(): string {
    return this.needed(this.makerIfAny());
  }

  /** Unless it is named, one that is appointed in the busiest class, and so has chances enough. */
  makerIfAny(among: readonly string[] = MARKET_MAKERS): string | null {
    const [busiest] = this.cast.seriesBySymbol.values();
    const firms = this.candidates(among).filter(
      (firm) => this.named !== undefined || busiest?.listing.makers.includes(firm),
    );
    return firms.length > 0 ? this.take(this.cast.simulation.dice.pick(firms)) : null;
  }

  /** A broker that works with the abuser. */
  accomplice(): string {
    return this.take(this.cast.brokers.anyFirm(this.bystanders()));
  }

  /** The brokers that have no part so far. */
  bystanders(): string[] {
    return BROKERS.filter((firm) => !this.parts.taken.has(subjectOf(firm)));
  }

  claimAuctionsOf(firm: string): void {
    this.parts.claimed.add(firm);
  }

  isClaimed(firm: string): boolean {
    return this.parts.claimed.has(firm);
  }

  private candidates(among: readonly string[]): string[] {
    const { named, parts } = this;
    return among.filter((firm) =>
      named === undefined ? !parts.taken.has(subjectOf(firm)) : subjectOf(firm) === named,
    );
  }

  private take(firm: string): string {
    this.parts.taken.add(subjectOf(firm));
    return firm;
  }

  private needed(firm: string | null): string {
    if (firm === null && this.named !== undefined)
      throw new InputError(`The group ${quoted(this.named)} has no firm that could do what is to be planted`);
    invariant(firm !== null, 'there are more firms than parts');
    return firm;
  }
}
