import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export class Metrics {
  readonly registry = new Registry();
  private readonly registers = [this.registry];

  readonly requests = new Histogram({
    name: 'gavel_http_request_seconds',
    help: 'Time to answer, by route and status',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: this.registers,
  });
  readonly liveMessages = this.counter('gavel_live_messages_total', 'Live messages committed');
  readonly liveCommits = this.counter('gavel_live_commits_total', 'Commits of live trading');
  readonly liveForwarded = this.counter('gavel_live_forwarded_total', 'Live requests sent on to another server');
  readonly timerLateness = new Histogram({
    name: 'gavel_live_timer_lateness_seconds',
    help: "From when an auction's timer was due until its end was committed",
    buckets: [...SECONDS, 0.015, 0.02, 0.03, 0.04, 0.075].sort((a, b) => a - b),
    registers: this.registers,
  });
  readonly trading = this.gauge('gavel_live_trading', '1 on each server that trades');
  readonly liveShards = this.gauge('gavel_live_shards', 'Shards of live classes that this server holds, of 32');
  readonly clockTrouble = this.gauge(
    'gavel_clock_trouble',
    "1 while the server's clock has jumped, or differs from Postgres's",
  );
  readonly streams = this.gauge('gavel_streams_open', 'Event streams being read');
  readonly droppedStreams = this.counter('gavel_streams_dropped_total', 'Streams dropped for reading too slowly');
  readonly unfinished = this.gauge(
    'gavel_unfinished_changes',
    'Imports, withdrawals and re-runs that await their replay',
  );
  readonly failures = this.gauge('gavel_failed_class_days', 'Class-days whose replay keeps failing');
  readonly gaps = new Gauge({
    name: 'gavel_gaps',
    help: 'Signs that data is missing in the last three months that have any, open or acknowledged',
    labelNames: ['month', 'kind', 'state'],
    registers: this.registers,
  });
  readonly gapsCounted = this.gauge('gavel_gaps_counted', '0 until the gaps have been counted, and while that fails');
  readonly alerts = new Gauge({
    name: 'gavel_alerts',
    help: 'Mail and webhook messages of the last 90 days, by what has become of them',
    labelNames: ['state'],
    registers: this.registers,
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  private counter(name: string, help: string): Counter {
    return new Counter({ name, help, registers: this.registers });
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name, help, registers: this.registers });
  }
}
