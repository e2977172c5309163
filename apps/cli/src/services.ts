import 'reflect-metadata';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Broker, JobsModule } from '#jobs';
import type { AuditRecord } from '#record';
import { giveUp, withRecord } from './database.js';
import { readEnvironment, type Environment } from './environment.js';

export function withBroker<T>(
  work: (record: AuditRecord, broker: Broker) => Promise<T>,
  environment: Environment,
): Promise<T> {
  return withRecord(async (record) => {
    const broker = await Broker.open(record, environment.redisUrl, environment.patient ? null : giveUp);
    try {
      return await work(record, broker);
    } finally {
      broker.close();
    }
  }, environment);
}

/** For a command that runs jobs: the record, the queues and the services. */
export function withServices<T>(
  work: (services: INestApplicationContext, record: AuditRecord) => Promise<T>,
  environment: Environment = readEnvironment(),
): Promise<T> {
  return withBroker(async (record, broker) => {
    const services = await NestFactory.createApplicationContext(JobsModule.on(record, broker), {
      logger: false,
      abortOnError: false,
    });
    return work(services, record).finally(() => services.close());
  }, environment);
}
