import type { Micros, Source } from '#market';
import { DIFFERENCES_VERSION, TradeComparison } from '#reconcile';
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

  constructor(private readonly tape: Tape) {
    this.summary = tape.follow(new DaySummary(tape.start.class));
    this.observer = tape.follow(new DayObserver(tape));
  }

  /** For a day that has recorded trades. Call it before the first message. */
  reconcile(): void {
    this.comparison ??= this.tape.follow(new TradeComparison());
  }

  /** For a day that is still going on. No message may then come from before `ts`. */
  soFar(ts: Micros): Pick<ClassNews, 'auctions' | 'totals' | 'conduct'> {
    return { auctions: this.summary.takeChanged(), totals: this.summary.totals, conduct: this.observer.soFar(ts) };
  }

  /** A recorded tape's trades are the exchange's own, so comparing the two would show nothing. */
  close(source: Source): Omit<RevisionOutcome, 'messagesDigest' | 'carry'> {
    const { auctions, totals } = this.summary;
    const { agreed = 0, differences = [] } = source === 'record' ? {} : (this.comparison?.result() ?? {});
    return {
      source,
      views: VIEW_VERSIONS,
      auctions,
      totals: { ...totals, agreedTrades: agreed, differences: differences.length },
      differences,
      conduct: this.observer.soFar(Infinity),
    };
  }
}
