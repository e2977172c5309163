import { STATUS_CODES, type ServerResponse } from 'node:http';
import { Log } from '#jobs';
import {
  Catch,
  HttpException,
  Inject,
  NotFoundException,
  type ArgumentsHost,
  type ExceptionFilter,
} from '@nestjs/common';
import { ZodError } from 'zod';
import {
  codeOf,
  ConflictError,
  InputError,
  messageOf,
  NotAllowedError,
  NotFoundError,
  printable,
  RunError,
  UnavailableError,
} from '#base';
import { isOutOfReach } from '#store';

/** RFC 9457. */
export interface Problem {
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail: string;
  /** For bad input, each thing that is wrong: in a file by its line, and in a list of messages by its index. */
  readonly problems?: readonly {
    readonly file?: string;
    readonly line?: number | null;
    readonly index?: number;
    readonly field: string | null;
    readonly message: string;
  }[];
  /** True if the reading stopped at these problems, and there are more. */
  readonly moreProblems?: boolean;
}

const STATUSES = [
  [NotAllowedError, 403],
  [NotFoundError, 404],
  [ConflictError, 409],
  [InputError, 400],
  [UnavailableError, 503],
] as const;

export function problemOf(error: unknown): Problem {
  const problem = (status: number, detail: string, problems?: Problem['problems']): Problem => ({
    type: 'about:blank',
    title: STATUS_CODES[status] ?? '',
    status,
    detail,
    problems,
  });
  if (error instanceof ZodError) {
    const problems = error.issues.map(({ path, message }) => ({
      field: path.join('.') || null,
      message: printable(message),
    }));
    const sentences = problems.map(({ field, message }) =>
      field === null || message.startsWith(`${field} `) ? message : `${field}: ${message}`,
    );
    return problem(400, sentences.join('; ').replaceAll('.; ', '. '), problems);
  }
  // The framework's own, for a path that is no route's.
  if (error instanceof NotFoundException)
    return problem(404, 'Nothing is at this address. /openapi.json lists the routes.');
  if (error instanceof HttpException) return problem(error.getStatus(), error.message);
  if (error instanceof URIError) return problem(400, 'The path is not percent-encoded properly.');
  const [, status] = STATUSES.find(([kind]) => error instanceof kind) ?? [];
  if (status) {
    const { problems, more } = error as Pick<Problem, 'problems'> & { more?: boolean };
    return { ...problem(status, messageOf(error), problems), ...(more && { moreProblems: true }) };
  }
  if (isOutOfReach(error)) return problem(503, 'The database is out of reach.');
  if (['ENOSPC', '53100'].includes(codeOf(error) ?? '')) return problem(507, 'The disk is full.');
  return problem(500, error instanceof RunError ? error.message : "Something went wrong. The server's log says what.");
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(@Inject(Log) private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(error, host.switchToHttp().getResponse<ServerResponse>(), this.log);
  }
}

export function sendProblem(error: unknown, response: ServerResponse, log: Log): void {
  const problem = problemOf(error);
  if (problem.status >= 500 && !(error instanceof UnavailableError)) log.failure(error);
  // Half a download must not pass for a whole one.
  if (response.headersSent) response.destroy();
  else {
    const text = JSON.stringify(problem);
    if (problem.status === 401) response.setHeader('WWW-Authenticate', 'Bearer');
    if (problem.status === 503) response.setHeader('Retry-After', '1');
    response.setHeader('Content-Type', 'application/problem+json; charset=utf-8');
    response.setHeader('Content-Length', Buffer.byteLength(text));
    response.writeHead(problem.status).end(text);
  }
}
