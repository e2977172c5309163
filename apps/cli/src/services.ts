import 'reflect-metadata';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Broker, JobsModule, USUAL_LOCK_MS } from '#jobs';
import type { AuditRecord } from '#record';
import { giveUp, withRecord } from './database.js';
import { readEnvironment, wholeNumber, type Environment } from './environment.js';

/** A worker renews its locks between other work, and would lose any that were much shorter. */
const LEAST_LOCK_MS = 1000;

export function withBroker<T>(
  work: (record: AuditRecord, broker: Broker) => Promise<T>,
  environment: Environment,
): Promise<T> {
  const lockMs = wholeNumber('GAVEL_JOB_LOCK_MS', USUAL_LOCK_MS, LEAST_LOCK_MS);
  return withRecord(async (record) => {
    const broker = await Broker.open(record, environment.redisUrl, environment.patient ? null : giveUp, lockMs);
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
