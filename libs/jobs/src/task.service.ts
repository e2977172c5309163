import { availableParallelism } from 'node:os';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import pLimit from 'p-limit';
import { UnavailableError } from '#base';
import { Store } from '#store';
import { JobLimits, TaskProcess, type TaskWatchers } from './task-process.js';
import { ENGINE_TASKS, runTask, type TaskInput, type TaskName, type TaskResult } from './tasks.js';

/** Of the tasks that requests ask for. Those that may take hours are counted apart. */
const MOST_AT_ONCE = 4;
const LONG: readonly TaskName[] = ['import', 'check', 'prints', 'drillCsv', 'archive', 'unarchive', 'checkArchive'];
/** Parts of a larger piece of work, which has a process for each core. Each holds a connection or two. */
const SPREAD: readonly TaskName[] = ['verifyPart', 'redoLiveDay'];
export const MOST_SPREAD = Math.min(availableParallelism(), 32);
/** Analysts' own queries go one at a time, and so take no turn from anything else. */
const ONE_AT_A_TIME: TaskName = 'testDetector';
/** A queue or the trader asks for these, and limits them itself. */
const NEVER_WAIT: readonly string[] = [...Object.keys(ENGINE_TASKS), 'leaveReport', 'detect', 'followLiveDay'];
const IDLE_MS = 600_000;

function turnOf(name: TaskName): 'single' | 'spread' | 'long' | 'short' {
  if (name === ONE_AT_A_TIME) return 'single';
  if (SPREAD.includes(name)) return 'spread';
  return LONG.includes(name) ? 'long' : 'short';
}

/** Runs tasks. A command does most of its own work itself; a server or a worker does none. */
@Injectable()
export class TaskService implements OnApplicationShutdown {
  private role: 'command' | 'worker' | 'server' = 'command';
  private readonly all = new Set<TaskProcess>();
  /** The one that worked last is used first, so that the others can end. */
  private readonly idle = new Map<TaskProcess, NodeJS.Timeout>();
  private readonly turns = {
    long: pLimit(MOST_AT_ONCE),
    short: pLimit(MOST_AT_ONCE),
    single: pLimit(1),
    spread: pLimit(MOST_SPREAD),
  };
  private isClosed = false;

  constructor(
    @Inject(Store) private readonly store: Store,
    @Inject(JobLimits) private readonly limits: JobLimits,
  ) {}

  /** From now on every task has a process of its own. A server's give way to it on a busy machine. */
  useProcesses(role: 'worker' | 'server'): void {
    this.role = role;
  }

  /** Has a process load its code while other work goes on. */
  prepare(): void {
    if (this.all.size === 0) this.rest(this.start());
  }

  /** Has a command give back the memory of its idle processes, before work of its own that may need it. */
  async endIdle(): Promise<void> {
    if (this.role === 'command') await Promise.all([...this.idle.keys()].map((one) => one.end()));
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    watchers: TaskWatchers = {},
  ): Promise<TaskResult<Name>> {
    const { onProgress = (): void => undefined, onText } = watchers;
    if (this.role === 'command' && !(name in ENGINE_TASKS)) {
      const send = (text: string): Promise<void> => onText?.(text) ?? Promise.resolve();
      return (await runTask({ store: this.store, onProgress, send }, name, input)) as TaskResult<Name>;
    }
    return this.runApart(name, input, watchers);
  }

  /** In a process of its own, even for a command. */
  async runApart<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    watchers: TaskWatchers = {},
  ): Promise<TaskResult<Name>> {
    const run = (): Promise<unknown> => this.inProcess(name, input, watchers);
    const turn = this.turns[turnOf(name)];
    return (await (NEVER_WAIT.includes(name) ? run() : turn(run))) as TaskResult<Name>;
  }

  /** Nest calls this after the queues have finished what they had in hand. */
  async onApplicationShutdown(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.all].map((one) => one.end()));
  }

  private async inProcess(name: TaskName, input: unknown, watchers: TaskWatchers): Promise<unknown> {
    watchers.signal?.throwIfAborted();
    if (this.isClosed) throw new UnavailableError('Gavel is stopping.');
    const child = [...this.idle.keys()].findLast(({ isFit }) => isFit) ?? this.start();
    this.wake(child);
    try {
      return await child.run({ url: this.store.url, name, input }, watchers);
    } finally {
      if (child.isFit) this.rest(child);
    }
  }

  private start(): TaskProcess {
    const child = new TaskProcess(this.limits, this.role === 'server');
    this.all.add(child);
    void child.ended.then(() => {
      this.wake(child);
      this.all.delete(child);
    });
    return child;
  }

  private rest(child: TaskProcess): void {
    this.idle.set(
      child,
      setTimeout(() => void child.end(), IDLE_MS),
    );
  }

  private wake(child: TaskProcess): void {
    clearTimeout(this.idle.get(child));
    this.idle.delete(child);
  }
}
