import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { NotFoundError } from '#base';
import type { Story } from '#explain';
import { TaskService } from '#jobs';
import {
  auctionRef,
  type Day,
  END_REASONS,
  type ExchangeTime,
  MECHANISMS,
  MICROS_PER_MS,
  monthOf,
  presentEvent,
  priceOrNull,
} from '#market';
import { Store, type StoredAuction } from '#store';
import { day, name, root } from '../http/fields.js';
import { firstOf, mapPage, pageOf, PAGING, placeOf, type Page } from '../http/paging.js';
import { Input, READERS, Route } from '../http/route.js';

export interface ListedAuction extends Pick<
  StoredAuction,
  | 'class'
  | 'auction'
  | 'mechanism'
  | 'series'
  | 'firm'
  | 'side'
  | 'qty'
  | 'reason'
  | 'endedBy'
  | 'responders'
  | 'contracts'
  | 'source'
> {
  /** `CLASS/DAY/ID` */
  readonly ref: string;
  readonly day: Day;
  readonly startedAt: string;
  readonly elapsedMs: number;
  readonly stop: string | null;
}

const instant = z.string().max(40).optional();
const word = z
  .string()
  .regex(/^\w{1,40}$/)
  .optional();
const SEARCH = z.strictObject({
  id: name.optional(),
  class: root.optional(),
  firm: name.optional().describe('The initiator, or the firm that ended it'),
  mechanism: word.describe(`${MECHANISMS.join(', ')}, or an exchange's own word`),
  reason: word.describe(`${END_REASONS.join(', ')}, or an exchange's own word`),
  from: instant.describe('ISO 8601; with no offset, exchange time'),
  until: instant.describe('The first instant that is left out'),
  ...PAGING,
});
const AUCTION = z.strictObject({
  class: root,
  day,
  id: name,
  flag: name
    .optional()
    .describe("Mark only this flag's messages. Without it, those of every flag in the auction are marked"),
});
const EVENTS = z.strictObject({
  class: root,
  day,
  type: z
    .string()
    .regex(/^[a-z_]{1,30}$/)
    .optional(),
  ...PAGING,
});

@ApiTags('Auctions and events')
@Controller()
export class AuctionsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(TaskService) private readonly tasks: TaskService,
  ) {}

  @Route('GET /v1/auctions', {
    summary: 'Search auctions',
    description: 'Newest first.',
    allow: READERS,
    input: SEARCH,
    returns: 'ListedAuction',
    paged: true,
  })
  async search(@Input() input: z.infer<typeof SEARCH>): Promise<Page<ListedAuction>> {
    const time = await this.store.journal.time();
    const [from, until] = [input.from, input.until].map((text) => (text === undefined ? undefined : time.parse(text)));
    const dayOf = (ts?: number): Day | null => (ts === undefined ? null : time.tradingDay(ts).day);
    const after = placeOf(input, z.tuple([day, z.int(), name, name])) ?? undefined;
    const found = await this.store.activity.search({ ...input, from, until, after }, input.limit + 1, [
      dayOf(from),
      dayOf(until),
    ]);
    return mapPage(
      pageOf(found, input, (last) => [last.day, last.startedAt, last.class, last.auction], null),
      (one) => listedAuction(one, time),
    );
  }

  @Route('GET /v1/auctions/:class/:day/:id', {
    summary: 'Explain an auction',
    allow: READERS,
    input: AUCTION,
    returns: 'Story',
    audit: true,
  })
  explain(@Input() { id, flag, ...where }: z.infer<typeof AUCTION>): Promise<Story> {
    return this.tasks.run('story', { name: auctionRef({ ...where, auction: id }), flag });
  }

  @Route('GET /v1/auction', {
    summary: 'Explain an auction',
    description: 'The same, for any id. A URL cannot have `.` or `..` as a part of its path.',
    allow: READERS,
    input: AUCTION,
    returns: 'Story',
    audit: true,
  })
  explainByQuery(@Input() input: z.infer<typeof AUCTION>): Promise<Story> {
    return this.explain(input);
  }

  @Route('GET /v1/events', {
    summary: "List one class-day's events",
    description: "In the tape's order. `cause` names the message that was being acted on.",
    allow: READERS,
    input: EVENTS,
    returns: 'Fields',
    paged: true,
  })
  async events(@Input() input: z.infer<typeof EVENTS>): Promise<Page<Record<string, unknown>>> {
    const { activity, journal } = this.store;
    const revisionId = await activity.currentRevision(input.class, input.day);
    if (revisionId === null) throw new NotFoundError(`Class ${input.class} has no messages on ${input.day}.`);
    const selection = {
      revisionIds: [revisionId],
      month: monthOf(input.day),
      type: input.type as never,
      limit: input.limit + 1,
    };
    const [found, time] = [
      await firstOf(activity.events({ ...selection, after: placeOf(input, z.int()) ?? 0 }), input),
      await journal.time(),
    ];
    return mapPage(
      pageOf(
        found,
        input,
        ({ position }) => position,
        await activity.countEvents(revisionId, selection.month, input.type),
      ),
      ({ event, cause }) => ({ ...presentEvent(event, time), cause: cause ?? undefined }),
    );
  }
}

function listedAuction(stored: StoredAuction, time: ExchangeTime): ListedAuction {
  const { auction, mechanism, series, firm, side, qty, reason, endedBy, responders, contracts, startedAt, endedAt } =
    stored;
  return {
    ref: auctionRef(stored),
    class: stored.class,
    day: stored.day,
    auction,
    mechanism,
    series,
    firm,
    side,
    qty,
    stop: priceOrNull(stored.stop),
    startedAt: time.format(startedAt),
    elapsedMs: (endedAt - startedAt) / MICROS_PER_MS,
    reason,
    endedBy,
    responders,
    contracts,
    source: stored.source,
  };
}
