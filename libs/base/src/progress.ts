/** How far one stage of long work has come. */
export interface Progress {
  readonly stage: string;
  /** What is counted, if not messages. */
  readonly unit?: string;
  /** `null` for a stage that only waits. */
  readonly messages: number | null;
  /** From 0 to 1; `null` if the total is not known. */
  readonly share: number | null;
}

export type OnProgress = (progress: Progress) => void;

/** How many jobs one piece of work keeps in the queue. */
export const JOBS_AT_ONCE = 32;
