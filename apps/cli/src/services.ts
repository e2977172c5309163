import 'reflect-metadata';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Broker, JobsModule, SurveillanceService, USUAL_LOCK_MS, type JobLimits } from '#jobs';
import type { Month } from '#market';
import type { Store } from '#store';
import { monthsToRebuild } from '#surveillance';
import { giveUp, withStore } from './database.js';
import { readEnvironment, variable, wholeNumber, type Environment } from './environment.js';
import { withProgress } from './terminal/progress.js';

/** A worker renews its locks between other work, and would lose any that were much shorter. */
const LEAST_LOCK_MS = 1000;
/** A process needs about half of this to load its code. */
const LEAST_MEMORY_MB = 64;
const USUAL_TIMEOUT_S = 1800;
/** Node's timers go no further. */
const LONGEST_TIMEOUT_S = 2_000_000;

export function jobLimits(): JobLimits {
  const memory = 'GAVEL_JOB_MEMORY_MB';
  return {
    memoryMb: variable(memory) === null ? null : wholeNumber(memory, 0, LEAST_MEMORY_MB),
    timeoutS: Math.min(wholeNumber('GAVEL_JOB_TIMEOUT_S', USUAL_TIMEOUT_S), LONGEST_TIMEOUT_S),
  };
}

async function brokerOn<T>(store: Store, work: (broker: Broker) => Promise<T>, environment: Environment): Promise<T> {
  const lockMs = wholeNumber('GAVEL_JOB_LOCK_MS', USUAL_LOCK_MS, LEAST_LOCK_MS);
  const broker = await Broker.open(store, environment.redisUrl, environment.patient ? null : giveUp, lockMs);
  try {
    return await work(broker);
  } finally {
    broker.close();
  }
}

export function withBroker<T>(
  work: (store: Store, broker: Broker) => Promise<T>,
  environment: Environment,
): Promise<T> {
  return withStore((store) => brokerOn(store, (broker) => work(store, broker), environment), environment);
}

/** For a command that runs jobs: the record, the queues and the services. */
export function withServices<T>(
  work: (services: INestApplicationContext, store: Store) => Promise<T>,
  environment: Environment = readEnvironment(),
): Promise<T> {
  return withStore((store) => withServicesOn(store, (services) => work(services, store), environment), environment);
}

export function withServicesOn<T>(
  store: Store,
  work: (services: INestApplicationContext) => Promise<T>,
  environment: Environment = readEnvironment(),
): Promise<T> {
  const run = async (broker: Broker): Promise<T> => {
    const services = await NestFactory.createApplicationContext(JobsModule.on(store, broker, jobLimits()), {
      logger: false,
      abortOnError: false,
    });
    return work(services).finally(() => services.close());
  };
  return brokerOn(store, run, environment);
}

/** For a command that runs the detectors itself, on these months or on any. */
export async function rebuildViews(store: Store, months?: readonly Month[]): Promise<void> {
  if ((await monthsToRebuild(store, months)).length === 0) return;
  await withServicesOn(store, (services) =>
    withProgress((onProgress) => services.get(SurveillanceService).rebuildViews(onProgress, months)),
  );
}
