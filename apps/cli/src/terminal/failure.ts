import { CommanderError } from 'commander';
import { codeOf, InputError, messageOf, RunError } from '#base';

const DISK_FULL = ['ENOSPC', 'EDQUOT', '53100'];

/** Says what went wrong on standard error, and gives the exit status. */
export function reportFailure(error: unknown): number {
  // Commander has already spoken.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;

  const known = error instanceof InputError || error instanceof RunError;
  if (DISK_FULL.includes(codeOf(error) ?? '')) console.error(`gavel: the disk is full (${messageOf(error)})`);
  else console.error(`gavel: ${messageOf(error)}`);
  if (process.env.GAVEL_DEBUG) console.error(error);
  else if (!known) console.error('Set GAVEL_DEBUG=1 to see where this came from.');
  return error instanceof InputError ? 2 : 1;
}
