import { Controller, Inject, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { ALERT_STATES, countAlerts } from '#alerts';
import { UnavailableError } from '#base';
import { Broker } from '#jobs';
import type { DeskState } from '#live';
import { countOf, Store } from '#store';
import { Route } from '../http/route.js';
import { Trading } from '../live/trading.js';
import { GapGauges } from './gap-gauges.js';
import { Metrics } from './metrics.js';
import { OpenApi } from './open-api.js';

export interface Health {
  readonly status: 'ok';
}

export interface Readiness extends Health {
  /** Any server that is `trading` takes any live message. */
  readonly live: DeskState | 'off';
  /** How many of the 32 shards of live classes it holds. */
  readonly shards: number;
  /** Present while this server's clock and Postgres's differ. */
  readonly clock?: string;
}

@ApiTags('Operations')
@Controller()
export class OperationsController {
  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(Broker) private readonly broker: Broker,
    @Inject(Trading) private readonly trading: Trading,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(GapGauges) private readonly gapGauges: GapGauges,
    @Inject(OpenApi) private readonly openApi: OpenApi,
  ) {}

  @Route('GET /healthz', { summary: 'See that the process is up', allow: 'anyone', returns: 'Health' })
  health(): Health {
    return { status: 'ok' };
  }

  @Route('GET /readyz', {
    summary: 'See that it can serve',
    description: 'It is 503 while Postgres or Redis is out of reach, or the clock has jumped or cannot be traded by.',
    allow: 'anyone',
    returns: 'Readiness',
  })
  async ready(): Promise<Readiness> {
    await this.store.ping().catch(() => {
      throw new UnavailableError('Postgres is out of reach.');
    });
    if (!this.broker.isConnected) throw new UnavailableError('Redis is out of reach.');
    const trouble = this.trading.clockTrouble;
    if (trouble && trouble.kind !== 'differs') throw new UnavailableError(trouble.text);
    return { status: 'ok', live: this.trading.state, shards: this.trading.shards, clock: trouble?.text };
  }

  @Route('GET /openapi.json', { summary: 'Read this document', allow: 'anyone', returns: 'Fields' })
  document(): Record<string, unknown> {
    return { ...this.openApi.document };
  }

  @Route('GET /metrics', { summary: 'Read Prometheus metrics', allow: ['monitor', 'admin'], gives: 'text/plain' })
  async scrape(@Res({ passthrough: true }) response: Response): Promise<string> {
    const { metrics, store } = this;
    metrics.trading.set(Number(this.trading.state === 'trading'));
    metrics.liveShards.set(this.trading.shards);
    metrics.clockTrouble.set(Number(this.trading.clockTrouble !== null));
    const { pending, failedDays } = await store.journal.changes();
    metrics.unfinished.set(countOf(pending));
    metrics.failures.set(failedDays.length + (await store.publisher.failures()).length);
    const alerts = await countAlerts(store);
    for (const state of ALERT_STATES) metrics.alerts.set({ state }, alerts[state]);
    await this.gapGauges.refresh();
    response.type(metrics.registry.contentType);
    return metrics.registry.metrics();
  }
}
