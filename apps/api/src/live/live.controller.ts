import { Body, Controller, Headers, HttpException, Inject, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { Callers, type Caller } from '#access';
import { MOST_MESSAGES, type Ack } from '#live';
import { Store } from '#store';
import { Input, READERS, Route, Who, type Call } from '../http/route.js';
import { Metrics } from '../operations/metrics.js';
import { Settings } from '../settings.js';
import { streamEvents } from './event-stream.js';
import { SENDERS } from './message-shortcut.js';
import { ALL_ITEMS, parseStreamId } from './stream-ids.js';
import { Trading } from './trading.js';

const MOST_STREAMS = 20;
const STREAMERS = ['member', ...READERS] as const;

const MESSAGE = z.unknown().meta({
  type: 'object',
  required: ['type'],
  properties: { type: { type: 'string' } },
  additionalProperties: true,
  description: "A message as in a file, without `ts`. The manual's page on formats gives each type's fields.",
});
const MESSAGES = z.union([z.array(MESSAGE).meta({ maxItems: MOST_MESSAGES }), MESSAGE]);
const STREAM = z.strictObject({
  after: z
    .string()
    .max(64)
    .optional()
    .describe("An event's id, as Last-Event-ID would give it; or 0 for the very first"),
});

@ApiTags('Live trading')
@Controller()
export class LiveController {
  /** By credential. */
  private readonly streams = new Map<number, number>();

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Trading) private readonly trading: Trading,
    @Inject(Callers) private readonly callers: Callers,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(Settings) private readonly settings: Settings,
  ) {}

  // `MessageShortcut` answers most of these before they come here. A check that is added to one belongs in the other.
  @Route('POST /v1/messages', {
    summary: 'Send live messages',
    description:
      'One, or a list that is taken whole and in order. It answers once they are committed. One that the rules refuse is committed too, with its `rejected` reason.',
    allow: SENDERS,
    headers: { 'Idempotency-Key': 'For a week, the same key and messages act once and get the same answer' },
    body: MESSAGES,
    returns: 'Acks',
    // The live journal is their log.
    audit: false,
  })
  send(@Body() body: unknown, @Who() caller: Caller, @Headers('Idempotency-Key') key?: string): Promise<Ack | Ack[]> {
    return this.trading.send(body, caller, key);
  }

  @Route('GET /v1/stream', {
    summary: 'Follow live events',
    description:
      'Server-sent events, from now or from an id, with no gap. An analyst gets every event; a member gets `MemberNews`.',
    allow: STREAMERS,
    headers: { 'Last-Event-ID': 'The last id that was received' },
    input: STREAM,
    gives: 'text/event-stream',
    audit: true,
  })
  async stream(
    @Input() { after }: z.infer<typeof STREAM>,
    @Req() call: Call,
    @Res() response: Response,
  ): Promise<void> {
    const { feed, stopping } = this.trading;
    const { firm, credentialId } = call.caller;
    const id = call.get('Last-Event-ID') ?? after;
    const from = id === undefined ? { ...(await feed.end()), items: ALL_ITEMS } : await parseStreamId(id, feed);
    const time = await this.store.journal.time(this.settings.time);
    let isLost = false;
    const unwatch = this.callers.watch({ credentialId, allow: STREAMERS, onLost: () => (isLost = true) });
    try {
      if (this.count(credentialId, 1) > MOST_STREAMS)
        throw new HttpException(`A token may have ${MOST_STREAMS} streams open.`, 429);
      const ending = await streamEvents(response, feed, from, {
        firm,
        time,
        isOver: () => isLost,
        signal: stopping.signal,
      });
      if (ending === 'left') response.end();
      else {
        this.metrics.droppedStreams.inc();
        response.destroy();
      }
    } finally {
      unwatch();
      this.count(credentialId, -1);
    }
  }

  private count(credentialId: number, change: number): number {
    const open = (this.streams.get(credentialId) ?? 0) + change;
    if (open > 0) this.streams.set(credentialId, open);
    else this.streams.delete(credentialId);
    this.metrics.streams.inc(change);
    return open;
  }
}
