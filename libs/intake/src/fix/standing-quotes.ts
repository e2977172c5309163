import { entryOf } from '#base';
import { RecentMap } from './recent-map.js';

export interface StandingQuote {
  readonly series: string;
  /** What a cancel for an underlying goes by. */
  readonly underlying: string;
  readonly id: string | undefined;
}

const IDS_REMEMBERED = 50_000;

/** Where each firm has quoted today, since a cancel may name no series, and a fill no more than a quote's id. */
export class StandingQuotes {
  private readonly byFirm = new Map<string, Map<string, StandingQuote>>();
  private readonly ids = new RecentMap<true>(IDS_REMEMBERED);
  /** The exchange may answer the session where the quote named a firm. */
  private readonly firmOfSession = new Map<string, string | null>();

  add(firm: string, quote: StandingQuote): void {
    entryOf(this.byFirm, firm, () => new Map()).set(quote.series, quote);
  }

  noteId(firm: string, id: string | undefined): void {
    if (id !== undefined) this.ids.set([firm, id].join('\n'), true);
  }

  noteSession(session: string, firm: string): void {
    const known = this.firmOfSession.get(session);
    this.firmOfSession.set(session, known === undefined || known === firm ? firm : null);
  }

  /** The firm that quotes through a session, if only one does. */
  firmBehind(session: string): string {
    return this.firmOfSession.get(session) ?? session;
  }

  isId(firm: string, id: string | undefined): boolean {
    return id !== undefined && this.ids.get(`${firm}\n${id}`) === true;
  }

  has(firm: string, series: string): boolean {
    return this.byFirm.get(firm)?.has(series) ?? false;
  }

  /** Takes away a firm's quotes that fit, and gives them. With `among`, it looks only at those series. */
  remove(firm: string, fits: (quote: StandingQuote) => boolean, among?: Iterable<string>): StandingQuote[] {
    const own = this.byFirm.get(firm);
    const removed = [...(among ?? own?.keys() ?? [])].flatMap((series) => own?.get(series) ?? []).filter(fits);
    for (const { series } of removed) own?.delete(series);
    return removed;
  }

  /** A halt withdraws every firm's. */
  removeAll(isHalted: (series: string) => boolean): void {
    for (const firm of this.byFirm.keys()) this.remove(firm, ({ series }) => isHalted(series));
  }

  /** Quotes lapse with the day. */
  clear(): void {
    this.byFirm.clear();
  }
}
