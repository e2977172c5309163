import 'reflect-metadata';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Broker, JobsModule } from '#jobs';
import type { RunError } from '#market';
import { AuditRecord, EmbeddedPostgres } from '#record';
import type { Environment } from './environment.js';
import { reportFailure } from './terminal/failure.js';

/** Starts what a command needs (Postgres, the queues, the services), and stops it all in reverse. */
export async function withServices<T>(
  environment: Environment,
  work: (services: INestApplicationContext) => Promise<T>,
): Promise<T> {
  const opened: (() => unknown)[] = [];
  try {
    let url = environment.databaseUrl;
    if (url === null) {
      const embedded = await EmbeddedPostgres.join(environment.dataDir);
      opened.push(() => embedded.leave());
      url = embedded.url;
    }
    const record = await AuditRecord.open(url);
    opened.push(() => record.close());
    await record.whenLost(giveUp);
    const broker = await Broker.open(record, environment.redisUrl, giveUp);
    opened.push(() => {
      broker.close();
    });
    const options = { logger: false, abortOnError: false } as const;
    const services = await NestFactory.createApplicationContext(JobsModule.on(record, broker), options);
    opened.push(() => services.close());
    return await work(services);
  } finally {
    for (const close of opened.reverse()) await close();
  }
}

/** With its server gone, nothing can be closed in good order; and nothing half done is visible. */
function giveUp(error: RunError): never {
  if (process.stderr.isTTY) process.stderr.write('\n');
  process.exit(reportFailure(error));
}
