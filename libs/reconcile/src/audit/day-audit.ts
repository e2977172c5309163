import { isSetUp, type AuditCounts, type Finding, type Message, type TapeEvent } from '#market';
import { UNMODELLED_FROM } from '#rules';
import { RecordedSource, Tape, type View } from '#tape';
import { AuctionFollower, type Followed } from './auction-follower.js';
import { Busts } from './busts.js';
import { explainingSettings, SAMPLE } from './explaining-settings.js';
import { compare, type Comparison } from './faults.js';
import type { RecordedAuction } from './recorded-auction.js';
import { RowsInPlace } from './rows-in-place.js';
import { digestOfVerdict, signIn, verdictOn, type MissingMessages, type Sign } from './verdict.js';

export interface Audited {
  readonly counts: AuditCounts;
  readonly findings: readonly Finding[];
}

interface Differing extends Followed {
  readonly comparison: Comparison | null;
}

function agrees({ day }: RecordedAuction, comparison: Comparison | null): boolean {
  return comparison?.faults.length === 0 && day < UNMODELLED_FROM;
}

/**
 * Judges each of a class-day's recorded auctions alone, from what really stood before it. It plays the
 * record on a tape of its own, a minute behind, since it must know of an auction as its order comes.
 */
export class DayAudit implements View {
  /** `null` until the class's market is heard from, which fixes its source. */
  private isRecorded: boolean | null = null;
  private readonly rows: RowsInPlace;
  private readonly source: RecordedSource;
  private readonly follower: AuctionFollower;
  private readonly differing: Differing[] = [];
  /** The first of those that agree. */
  private readonly agreeing: RecordedAuction[] = [];
  /** Of those that agree. */
  private readonly signs: Sign[] = [];
  private agreed = 0;
  private lateResponse: string | null = null;
  private readonly busts = new Busts();

  constructor(private readonly tape: Tape) {
    const own = new Tape(tape.start);
    this.source = new RecordedSource(own, (id) => this.follower.hasJoined(id));
    this.rows = new RowsInPlace(this.source.accept.bind(this.source));
    this.follower = own.follow(new AuctionFollower(own, (id) => this.rows.rowOf(id), this.judge.bind(this)));
  }

  after(message: Message): void {
    if (!isSetUp(message)) this.isRecorded ??= this.tape.setUp.settings.source === 'record';
    // The book went on from the trades as they were first printed.
    if (this.isRecorded !== false && message.type !== 'recorded_bust') this.rows.accept(message);
  }

  event(event: TapeEvent): void {
    this.busts.event(event);
  }

  /** `missing` is asked only if some auction differs. */
  async close(missing: () => Promise<readonly MissingMessages[]>): Promise<Audited> {
    const { follower, tape } = this;
    this.rows.close();
    this.source.close();
    follower.finishUpTo(Infinity);
    const differing = this.differing.flatMap((one) => this.afterBusts(one));
    for (const { auction, comparison } of differing)
      auction.doubts.push(...this.busts.doubts(auction.trades, comparison?.parties.bookedOrders() ?? []));
    const day = {
      missing: differing.some(({ comparison }) => comparison?.faults.length) ? await missing() : [],
      signs: [...this.signs, ...differing.flatMap(({ auction, comparison }) => signIn(auction, comparison) ?? [])],
      auctions: this.agreed + differing.length,
      hasQuotes: follower.hasQuotes,
      hasTrades: follower.hasTrades,
      lateResponse: this.lateResponse,
      carried: new Set(
        tape.start.own.orders.flatMap(({ instrument }) =>
          typeof instrument === 'string' ? instrument : instrument.map(({ series }) => series),
        ),
      ),
    };
    const judged = differing.map(({ comparison, ...one }) => ({
      ...one,
      verdict: verdictOn(one, comparison, day),
      stages: comparison?.faults.map(({ stage }) => stage) ?? [],
    }));
    // No setting makes up for missing data.
    const explicable = judged.flatMap(({ verdict: { stage, undecided }, ...one }) =>
      stage !== null && (!undecided || undecided.kind === 'timer' || undecided.kind === 'assumption')
        ? { ...one, stage }
        : [],
    );
    const explained = explainingSettings(explicable, this.agreeing, this.agreed);
    const findings = judged.map(({ auction, verdict, busted }) => ({
      ...verdict,
      explainedBy: explained.get(auction) ?? [],
      busted,
      digest: digestOfVerdict(verdict),
    }));
    const undecided = findings.filter((one) => one.undecided).length;
    return {
      counts: {
        agreed: this.agreed,
        findings: findings.length - undecided,
        undecided,
        notModelled: follower.notModelled,
      },
      findings,
    };
  }

  /** An auction agrees if it does as it was first printed, or as its busts leave it. A misprint that was put right is no fault. */
  private afterBusts(one: Differing): (Differing & { readonly busted: number })[] {
    const { ruling } = one;
    const busted = this.busts.countAmong(one.auction.trades);
    if (busted === 0) return [{ ...one, busted }];
    const auction = { ...one.auction, trades: this.busts.leave(one.auction.trades) };
    const comparison = auction.start && ruling && compare(auction, auction.start, ruling);
    if (!agrees(auction, comparison)) return [{ auction, ruling, comparison, busted }];
    this.agreed += 1;
    return [];
  }

  private judge({ auction, ruling }: Followed): void {
    const { start } = auction;
    this.lateResponse ??= tradedLate(auction);
    const comparison = start && ruling && compare(auction, start, ruling);
    if (!agrees(auction, comparison)) {
      this.differing.push({ auction, ruling, comparison });
      return;
    }
    const sign = signIn(auction, comparison);
    if (sign) this.signs.push(sign);
    if (this.agreed++ < SAMPLE) this.agreeing.push(auction);
  }
}

/** A response that traded, though the first that is heard of it is stamped after the end. */
function tradedLate({ steps, lateResponses, trades }: RecordedAuction): string | null {
  const isLate = (id: string): boolean =>
    !steps.some(({ message }) => message.type === 'response' && message.id === id);
  const hasTraded = (id: string): boolean => trades.some(({ buy, sell }) => buy === id || sell === id);
  return lateResponses.find(({ id, refused }) => refused === undefined && isLate(id) && hasTraded(id))?.id ?? null;
}
