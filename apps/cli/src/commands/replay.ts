import type { INestApplicationContext } from '@nestjs/common';
import { ReplayService } from '#jobs';
import type { ImportRequest } from '#replay';
import { commandLineActor, exchangeTime, readEnvironment } from '../environment.js';
import { withServices } from '../services.js';
import { write } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { replayText } from '../terminal/replay-text.js';

export interface ReplayOptions {
  readonly as?: string;
}

export async function replay(paths: readonly string[], options: ReplayOptions): Promise<void> {
  const request = { paths, time: exchangeTime(), actor: commandLineActor(options.as) };
  await withServices(readEnvironment(), (services) => replayAndSummarize(services, request));
}

export async function replayAndSummarize(services: INestApplicationContext, request: ImportRequest): Promise<void> {
  const startedAt = performance.now();
  const result = await withProgress((onProgress) => services.get(ReplayService).replay(request, onProgress));
  await write(replayText(result, performance.now() - startedAt));
}
