import 'reflect-metadata';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Broker, JobsModule } from '#jobs';
import type { AuditRecord } from '#record';
import { giveUp, withRecord } from './database.js';
import { readEnvironment, type Environment } from './environment.js';

/** For a command that runs jobs: the record, the queues and the services. */
export function withServices<T>(
  work: (services: INestApplicationContext, record: AuditRecord) => Promise<T>,
  environment: Environment = readEnvironment(),
): Promise<T> {
  return withRecord(async (record) => {
    const broker = await Broker.open(record, environment.redisUrl, giveUp);
    try {
      const services = await NestFactory.createApplicationContext(JobsModule.on(record, broker), {
        logger: false,
        abortOnError: false,
      });
      return await work(services, record).finally(() => services.close());
    } finally {
      broker.close();
    }
  }, environment);
}
