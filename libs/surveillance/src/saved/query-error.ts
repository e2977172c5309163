import { InputError } from '#base';

/** A saved query is at fault: in its text, in the rows that it gave, or by passing a limit. */
export class QueryError extends InputError {
  override readonly name: string = 'QueryError';
}
