import { counted, InputError, printable, ValueError } from '#base';
import { MAX_PROBLEMS } from './limits.js';

export interface FileProblem {
  readonly file: string;
  /** `null` when the whole file is at fault, and `field` likewise for the whole line. */
  readonly line: number | null;
  readonly field: string | null;
  readonly message: string;
}

/** Tells of a problem in the file being read. */
export type Complain = (line: number | null, field: string | null, message: string) => void;

/** A fault that ends the reading of a file, at a known place. */
export class StopError extends ValueError {
  constructor(
    readonly line: number | null,
    readonly field: string | null,
    message: string,
  ) {
    super(message);
  }
}

export class BadInputError extends InputError {
  constructor(
    readonly problems: readonly FileProblem[],
    readonly more: boolean,
  ) {
    const heading = more ? `The first ${MAX_PROBLEMS} problems` : counted(problems.length, 'problem');
    super([`${heading} in the input:`, ...problems.map(describeProblem)].join('\n  '));
  }
}

export function describeProblem({ file, line, field, message }: FileProblem): string {
  const parts = [line === null ? file : `${file}:${line}`, field, message];
  return printable(parts.filter((part) => part !== null).join(': '));
}

/** Gathers problems, and stops the reading once there are more than anyone would want listed. */
export class ProblemList {
  private readonly problems: FileProblem[] = [];

  get count(): number {
    return this.problems.length;
  }

  add(problem: FileProblem): void {
    if (this.problems.length === MAX_PROBLEMS) throw new BadInputError(this.problems, true);
    this.problems.push(problem);
  }

  throwIfAny(): void {
    if (this.count > 0) throw new BadInputError(this.problems, false);
  }
}
