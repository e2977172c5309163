/** A mistake in what the user asked for or supplied. The command exits 2 and shows no stack. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** A failure with a known cause outside the input, such as a database out of reach. Exit 1. */
export class RunError extends Error {
  override readonly name: string = 'RunError';
}

/** It cannot be done just now, and the same request may well succeed soon. */
export class UnavailableError extends RunError {
  override readonly name: string = 'UnavailableError';
}

/** A job failed for a reason of its own, and not for want of a server. The same job would most likely fail again. */
export class JobFailedError extends RunError {
  override readonly name: string = 'JobFailedError';
}

/** The thing asked for is not in the record. */
export class NotFoundError extends InputError {
  override readonly name: string = 'NotFoundError';
}

/** The request is one that its sender may never make. */
export class NotAllowedError extends InputError {
  override readonly name: string = 'NotAllowedError';
}

/** The request is well formed, but the record's present state does not allow it. */
export class ConflictError extends InputError {
  override readonly name: string = 'ConflictError';
}

/** One value that cannot be read. Whoever catches it knows the file, line and field. */
export class ValueError extends InputError {
  override readonly name: string = 'ValueError';
}

/** Stops on a state that the code should make impossible: going on could print a wrong trade. */
export function invariant(condition: unknown, claim: string): asserts condition {
  if (!condition) throw new Error(`Invariant broken: ${claim}`);
}

/** For `catch`, where a thing's absence is an answer. */
export function ifNotFound(error: unknown): null {
  if (error instanceof NotFoundError) return null;
  throw error;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.message === '') return messageOf(error.errors[0]);
  return hasField(error, 'message') ? String(error.message) : String(error);
}

/** The `code` of a system or Postgres error. */
export function codeOf(error: unknown): string | undefined {
  return hasField(error, 'code') ? String(error.code) : undefined;
}

function hasField<K extends string>(value: unknown, key: K): value is Record<K, unknown> {
  return typeof value === 'object' && value !== null && key in value;
}
