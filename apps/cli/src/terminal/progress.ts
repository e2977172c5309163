import { formatCount, type OnProgress, type Progress } from '#base';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
/** In a log, a line now and then. */
const LOG_MS = 5000;

export function formatDuration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (ms < 9950) return `${(ms / 1000).toFixed(1)} s`;
  if (seconds < 90) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor((seconds % 3600) / 60)} min`;
}

export function progressLine(
  { stage, unit = 'messages', messages, share }: Progress,
  elapsedMs: number,
  bar: boolean,
): string {
  if (messages === null) return `${stage}...`;
  const rate = Math.round((messages * 1000) / Math.max(elapsedMs, 1));
  const counts = `${formatCount(messages)} ${unit}, ${formatCount(rate)}/s`;
  if (share === null) return `${stage.padEnd(10)} ${counts}`;
  const filled = Math.round(Math.min(share, 1) * BAR_WIDTH);
  const drawn = bar ? `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ` : '';
  const left = share > 0 ? `, ${formatDuration((elapsedMs * (1 - share)) / share)} left` : '';
  const time = share >= 1 ? `, ${formatDuration(elapsedMs)}` : left;
  return `${stage.padEnd(10)} ${drawn}${String(Math.floor(share * 100)).padStart(3)}%  ${counts}${time}`;
}

/** Shows stages on standard error: one redrawn line each on a terminal, plain lines elsewhere. */
class ProgressDisplay {
  private latest: Progress | null = null;
  private startedAt = performance.now();
  private updatedAt = this.startedAt;
  private shownAt = this.startedAt;
  private visible = false;

  constructor(
    private readonly onTerminal: boolean,
    private readonly quietIfBrief: boolean,
  ) {}

  update(progress: Progress): void {
    if (this.latest && this.latest.stage !== progress.stage) this.endStage(true);
    // A stage's clock starts with its first news, or start-up time would drag its rate down.
    if (!this.latest) this.startedAt = this.shownAt = performance.now();
    this.latest = progress;
    this.updatedAt = performance.now();
    const interval = this.onTerminal && (this.visible || !this.quietIfBrief) ? REDRAW_MS : LOG_MS;
    const isDue = this.updatedAt - this.shownAt >= interval && progress.share !== 1;
    if (isDue || progress.messages === null) this.show(progress);
  }

  endStage(completed: boolean): void {
    const { latest } = this;
    this.updatedAt = performance.now();
    if (latest?.messages && completed && (this.visible || !this.quietIfBrief)) this.show({ ...latest, share: 1 });
    if (this.visible && this.onTerminal) process.stderr.write('\n');
    this.latest = null;
    this.visible = false;
  }

  private show(progress: Progress): void {
    const line = progressLine(progress, this.updatedAt - this.startedAt, this.onTerminal);
    const fitted = line.slice(0, (process.stderr.columns || Infinity) - 1);
    process.stderr.write(this.onTerminal ? `\r${fitted}\x1b[K` : `${line}\n`);
    this.shownAt = this.updatedAt;
    this.visible = true;
  }
}

export interface ProgressOptions {
  /** For a command whose results stream to standard output: say nothing unless the work is long. */
  readonly quietIfBrief?: boolean;
}

export async function withProgress<T>(
  work: (onProgress: OnProgress) => Promise<T>,
  { quietIfBrief = false }: ProgressOptions = {},
): Promise<T> {
  const display = new ProgressDisplay(process.stderr.isTTY && !(quietIfBrief && process.stdout.isTTY), quietIfBrief);
  let completed = false;
  try {
    const result = await work((progress) => {
      display.update(progress);
    });
    completed = true;
    return result;
  } finally {
    display.endStage(completed);
  }
}
