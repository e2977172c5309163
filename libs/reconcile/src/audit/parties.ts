import { inNormalForm, quoteParty, type Standing } from '#engine';
import { SIDES, type Leg, type Loss, type Message } from '#market';
import type { RecordedAuction } from './recorded-auction.js';

export type Party = Pick<Loss, 'party' | 'firm' | 'account' | 'origin'>;

/** Who could have had a part in an auction, so far as the data shows. */
export class Parties {
  /** Of a COA, in normal form. */
  readonly legs: readonly Leg[];
  private readonly sent = new Map<string, Message>();
  private standing: Map<string, Standing & { readonly isComplex: boolean }> | null = null;

  constructor(private readonly auction: RecordedAuction) {
    const { start, steps, lateResponses } = auction;
    this.legs = start?.message.type === 'complex' ? inNormalForm(start.message).legs : [];
    for (const message of [...lateResponses, ...steps.map((step) => step.message), ...(start ? [start.message] : [])]) {
      if (message.type === 'quote') this.sent.set(quoteParty(message.firm), message);
      else if ('id' in message && message.type !== 'cancel') this.sent.set(message.id, message);
    }
  }

  get contra(): string {
    return `contra:${this.auction.row.id}`;
  }

  isResponse(party: string): boolean {
    return party === this.contra || this.sent.get(party)?.type === 'response';
  }

  isComplex(party: string): boolean {
    const type = this.sent.get(party)?.type;
    return type === 'complex' || type === 'response' || (this.inBooks().get(party)?.isComplex ?? false);
  }

  /** `null` for one that had no message in the auction, and stood in none of its books. */
  named(party: string): Party | null {
    const message = this.sent.get(party);
    const order = this.auction.start?.message;
    if (party === this.contra && order?.type === 'aim')
      return { party, firm: order.contraFirm ?? order.firm, account: order.contraAccount, origin: order.contraOrigin };
    if (message?.type === 'response' && message.forOrder !== null)
      return { party, firm: message.firm, account: null, origin: this.inBooks().get(message.forOrder)?.origin ?? null };
    if (message && 'origin' in message)
      return {
        party,
        firm: message.firm,
        account: 'account' in message ? message.account : null,
        origin: message.origin,
      };
    const { firm, origin } =
      message?.type === 'quote'
        ? { firm: message.firm, origin: 'market_maker' as const }
        : (this.inBooks().get(party) ?? {});
    return firm === undefined ? null : { party, firm, account: null, origin: origin ?? null };
  }

  /** The orders that stood in its books at some moment. */
  bookedOrders(): string[] {
    return [...this.inBooks().values()].flatMap(({ party, firm }) => (party === quoteParty(firm) ? [] : party));
  }

  private inBooks(): NonNullable<typeof this.standing> {
    if (this.standing) return this.standing;
    const { start, steps, end } = this.auction;
    const books = [start?.moment, ...steps.map(({ moment }) => moment), end].flatMap((moment) => moment?.books ?? []);
    // Most steps share their lists with the step before.
    const lists = new Map(
      books.flatMap((book) => SIDES.map((side) => [book[side], typeof book.instrument !== 'string'] as const)),
    );
    this.standing = new Map(
      [...lists].flatMap(([list, isComplex]) => list.map((one) => [one.party, { ...one, isComplex }] as const)),
    );
    return this.standing;
  }
}
