import { isStopping, stopOnSignals } from './interrupt.js';
import { buildProgram } from './program/index.js';
import { reportFailure } from './terminal/failure.js';

// `gavel run ... | head` closes the pipe early, and that is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? 0 : reportFailure(error));
});

stopOnSignals();
try {
  await buildProgram().parseAsync();
} catch (error) {
  if (!isStopping()) process.exitCode = reportFailure(error);
}
