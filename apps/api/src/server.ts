import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { codeOf, messageOf, RunError } from '#base';
import { type Broker, type JobLimits, JobsModule, Log, Queues, ScheduleService, TaskService } from '#jobs';
import { checkZone, type Store } from '#store';
import { ApiModule } from './api.module.js';
import { JobRunner } from './data/job-runner.js';
import { Upload } from './data/uploads.js';
import { accounting, consoleFiles, securityHeaders } from './http/middleware.js';
import { MessageShortcut } from './live/message-shortcut.js';
import { Trading } from './live/trading.js';
import { Alerting } from './operations/alerting.js';
import { Metrics } from './operations/metrics.js';
import { describeApi, OpenApi } from './operations/open-api.js';
import type { Settings } from './settings.js';

const IDLE_SOCKET_MS = 120_000;

export interface RunningServer {
  readonly url: string;
  /** Takes no more requests, and finishes those in hand. */
  stop(): Promise<void>;
}

export async function startServer(
  store: Store,
  broker: Broker,
  settings: Settings,
  limits: JobLimits,
): Promise<RunningServer> {
  checkZone(await store.journal.changes(), settings.time);
  const options = { logger: false as const, abortOnError: false, bodyParser: false };
  const app = await NestFactory.create<NestExpressApplication>(
    ApiModule.on(JobsModule.on(store, broker, limits), settings),
    options,
  );
  const [log, trading, http] = [app.get(Log), app.get(Trading), app.getHttpServer()];
  if (!settings.logsRequests) log.lines.level = 'warn';
  app.get(OpenApi).document = describeApi(app);
  app.set('trust proxy', settings.proxies).set('etag', false).disable('x-powered-by');
  app.use(accounting(log, app.get(Metrics)), securityHeaders(settings), consoleFiles());
  app.get(MessageShortcut).standBefore(http, app.getHttpAdapter().getInstance());
  // An upload may take hours, so a connection is limited by its silence and not its length.
  http.requestTimeout = 0;
  http.setTimeout(IDLE_SOCKET_MS);

  await app.listen(settings.port, settings.host).catch(async (error: unknown) => {
    await app.close();
    const why = codeOf(error) === 'EADDRINUSE' ? 'it is in use. Give another with --port' : messageOf(error);
    throw new RunError(`Cannot listen on ${settings.host} port ${settings.port}: ${why}`);
  });
  await Upload.sweep();
  broker.worksHere = settings.worker;
  app.get(TaskService).useProcesses('server');
  if (settings.worker) app.get(Queues).workOnAll();
  app.get(ScheduleService).start(log.failure);
  app.get(Alerting).start();
  trading.start();

  const { address, port } = http.address() as AddressInfo;
  const host = { '0.0.0.0': '127.0.0.1', '::': '[::1]' }[address] ?? (address.includes(':') ? `[${address}]` : address);
  log.lines.info({ address, port }, 'listening');
  const stop = async (): Promise<void> => {
    const closed = new Promise((resolve) => http.close(resolve));
    const idle = setInterval(() => {
      http.closeIdleConnections();
    }, 100).unref();
    await trading.stop();
    await Promise.all([closed, app.get(JobRunner).settled(), app.get(Alerting).stop()]);
    clearInterval(idle);
    await app.close();
  };
  return {
    url: settings.publicUrl?.origin ?? `http://${host}:${port}`,
    stop,
  };
}

/** With no database: the routes alone are enough. */
export async function openApiDocument(): Promise<object> {
  const options = { preview: true, logger: false as const, abortOnError: false };
  return describeApi(
    await NestFactory.create(ApiModule.on(JobsModule.on({} as never, {} as never, {} as never), {} as never), options),
  );
}
