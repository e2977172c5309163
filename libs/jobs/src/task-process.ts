import { fork, type ChildProcess } from 'node:child_process';
import { getPriority } from 'node:os';
import { fileURLToPath } from 'node:url';
import { counted, JobFailedError, messageOf, RunError, type OnProgress, type Progress } from '#base';
import { lowerPriority } from '#store';
import type { TaskName } from './tasks.js';
import { resultOf, type Answer } from './work.js';

/** What one job may use. It is a class so that Nest can hand it out. */
export abstract class JobLimits {
  /** `null` leaves it to Node, and to any flag that Node was given. */
  abstract readonly memoryMb: number | null;
  /** How long it may go without progress. */
  abstract readonly timeoutS: number;
}

export interface TaskCall {
  readonly url: string;
  readonly name: TaskName;
  readonly input: unknown;
}

export interface TaskWatchers {
  readonly onProgress?: OnProgress;
  /** Takes the text that the task sends. The task waits until it resolves. */
  readonly onText?: (text: string) => Promise<void>;
  readonly signal?: AbortSignal;
}

export type ToChild = TaskCall | 'taken';
export type FromChild =
  | { readonly progress: Progress }
  | { readonly isWaiting: true }
  | { readonly text: string }
  | { readonly answer: Answer<unknown> }
  | { readonly failure: { message: string; code?: string; stack?: string; isKnown: boolean } };

const CHILD = fileURLToPath(new URL('./tasks.child.js', import.meta.url));
/** Flags that suit only the process that was given them. */
const PARENTS_OWN = /^--(inspect|debug|watch)/;
/** With twice the usual room, most of what a class-day makes has died by the time that it is collected. */
const YOUNG_HEAP = ['--min-semi-space-size=32', '--max-semi-space-size=32'];
const LAST_WORDS = 16_384;
/** On a busy machine it then gets about a tenth of what its parent does. */
const NICER_BY = 10;
const NICEST = 19;

const living = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of living) child.kill('SIGKILL');
});

/** A child process that runs tasks, one at a time. Whatever ends it, such as a full heap, ends only the task in hand. */
export class TaskProcess {
  /** Why it is gone, once it is. */
  readonly ended: Promise<Error>;
  private readonly child: ChildProcess;
  private endedFor: Error | null = null;
  private onEnd: (why: Error) => void = () => undefined;

  constructor(
    private readonly limits: JobLimits,
    givesWay: boolean,
  ) {
    const memory = limits.memoryMb === null ? [] : [`--max-old-space-size=${limits.memoryMb}`];
    const child = (this.child = fork(CHILD, {
      execArgv: [...process.execArgv.filter((flag) => !PARENTS_OWN.test(flag)), ...YOUNG_HEAP, ...memory],
      serialization: 'advanced',
      detached: givesWay,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    }));
    let said = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => (said = (said + text).slice(-LAST_WORDS)));
    this.ended = new Promise<Error>((resolve) => {
      child.on('error', (error) => {
        if (child.pid === undefined) resolve(new RunError(`Cannot start a process for a job: ${messageOf(error)}`));
      });
      child.on('close', (status, signal) => {
        resolve(this.endedFor ?? whyItDied(status ?? signal, said));
      });
    }).finally(() => living.delete(child));
    void this.ended.then((why) => {
      this.onEnd(why);
    });
    living.add(child);
    if (givesWay && child.pid !== undefined) lowerPriority(child.pid, Math.min(getPriority() + NICER_BY, NICEST));
  }

  get isFit(): boolean {
    return this.endedFor === null && this.child.connected;
  }

  async run(call: TaskCall, { onProgress, onText, signal }: TaskWatchers): Promise<unknown> {
    const { child } = this;
    const { timeoutS } = this.limits;
    const tooLong = `it made no progress for ${counted(timeoutS, 'second')}. GAVEL_JOB_TIMEOUT_S can give it longer`;
    const timer = setTimeout(
      () => void this.end(new JobFailedError(`The job was stopped: ${tooLong}.`)),
      timeoutS * 1000,
    );
    const callOff = (): void => void this.end();
    signal?.addEventListener('abort', callOff);
    try {
      return resultOf(
        await new Promise<Answer<unknown>>((resolve, reject) => {
          this.onEnd = reject;
          child.on('message', (message: FromChild) => {
            timer.refresh();
            if ('progress' in message) onProgress?.(message.progress);
            else if ('text' in message) onText?.(message.text).then(() => child.send('taken'), callOff);
            else if ('answer' in message) resolve(message.answer);
            else if ('failure' in message) reject(errorOf(message.failure));
          });
          child.send(call);
        }),
      );
    } finally {
      clearTimeout(timer);
      child.removeAllListeners('message');
      signal?.removeEventListener('abort', callOff);
    }
  }

  end(why: Error = new RunError('The job was called off.')): Promise<unknown> {
    this.endedFor ??= why;
    this.child.kill('SIGKILL');
    return this.ended;
  }
}

function errorOf({ message, code, stack, isKnown }: Extract<FromChild, { failure: object }>['failure']): Error {
  return Object.assign(
    isKnown ? new RunError(message) : new Error(message),
    code === undefined ? { stack } : { code, stack },
  );
}

function whyItDied(end: number | string | null, lastWords: string): JobFailedError {
  if (/out of memory|invalid (array|table) (length|size)|invalid size error/i.test(lastWords))
    return new JobFailedError('The job ran out of memory. GAVEL_JOB_MEMORY_MB can give it more.');
  if (end === 'SIGKILL')
    return new JobFailedError("The job's process was killed, as happens when the machine runs out of memory.");
  const said = /^\w*Error.*/m.exec(lastWords)?.[0];
  return new JobFailedError(`The job's process ended with ${String(end)}${said === undefined ? '' : ` (${said})`}.`);
}
