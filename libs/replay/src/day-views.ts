import type { Micros, Source } from '#market';
import { DayAudit, DIFFERENCES_VERSION, TradeComparison, type MissingMessages } from '#reconcile';
import type { ClassNews, RevisionOutcome, ViewVersions } from '#store';
import { DayObserver, SIGHTINGS_VERSION } from '#surveillance';
import { DaySummary, SUMMARIES_VERSION, type Tape } from '#tape';

export const VIEW_VERSIONS: ViewVersions = {
  summaries: SUMMARIES_VERSION,
  sightings: SIGHTINGS_VERSION,
  differences: DIFFERENCES_VERSION,
};

/** The views that are stored with a tape. */
export class DayViews {
  private readonly summary: DaySummary;
  private readonly observer: DayObserver;
  private comparison: TradeComparison | null = null;
  private audit: DayAudit | null = null;

  constructor(private readonly tape: Tape) {
    this.summary = tape.follow(new DaySummary(tape.start.class));
    this.observer = tape.follow(new DayObserver(tape));
  }

  /** For a day that is played to its end, and may be counted from the record. Call it before the first message. */
  auditAuctions(): void {
    this.audit = this.tape.follow(new DayAudit(this.tape));
  }

  /** For a day that has recorded trades. Call it before the first message. */
  reconcile(): void {
    this.comparison ??= this.tape.follow(new TradeComparison());
  }

  /** For a day that is still going on. No message may then come from before `ts`. */
  soFar(ts: Micros): Pick<ClassNews, 'rulebooks' | 'auctions' | 'totals' | 'conduct' | 'views'> {
    const { tape, summary, observer } = this;
    return {
      rulebooks: tape.rulebooks,
      auctions: summary.takeChanged(),
      totals: summary.totals,
      conduct: observer.soFar(ts),
      views: VIEW_VERSIONS,
    };
  }

  /** A simulated day is compared with the exchange's trades, and a recorded one is audited. */
  async close(
    source: Source,
    missing: () => Promise<MissingMessages[]>,
  ): Promise<Omit<RevisionOutcome, 'messagesDigest' | 'carry'>> {
    const { counts: audit, findings = [] } = (source === 'record' ? await this.audit?.close(missing) : null) ?? {};
    const { auctions, totals } = this.summary;
    const { agreed = 0, differences = [] } = source === 'record' ? {} : (this.comparison?.result() ?? {});
    return {
      source,
      rulebooks: this.tape.rulebooks,
      findings,
      views: VIEW_VERSIONS,
      auctions,
      totals: { ...totals, agreedTrades: agreed, differences: differences.length, audit },
      differences,
      conduct: this.observer.soFar(Infinity),
    };
  }
}
