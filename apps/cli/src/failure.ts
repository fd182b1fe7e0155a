import { CommanderError } from 'commander';
import { describeProblem, Refusal } from '#contract';
import { printable } from '#files';

const EXIT_FAILED = 1;
const EXIT_REFUSED = 2;

export function reasonOf(error: unknown): string {
  // A host with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError && error.message === '') return error.errors.map(reasonOf).join('; ');
  return error instanceof Error ? error.message : String(error);
}

/** Says what went wrong, a line for each cause, and returns the exit code. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_REFUSED;
  const lines = error instanceof Refusal ? error.problems.map(describeProblem) : reasonOf(error).split('\n');
  for (const line of lines) console.error(`error: ${printable(line)}`);
  if (error instanceof Refusal) return error.reason === 'bad-signature' ? EXIT_FAILED : EXIT_REFUSED;
  const isBug = error instanceof TypeError || error instanceof ReferenceError;
  if (isBug || process.env.TERMLEDGER_LOG_LEVEL === 'debug') console.error((error as Error).stack);
  return EXIT_FAILED;
}

/**
 * Makes the command fail if its output cannot be written, which `console.log` would hide. A reader that closes the pipe
 * early, as `head` does, is not a failure.
 */
export function watchOutput(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    process.once('beforeExit', () => {
      if (!process.exitCode) process.exitCode = reportFailure(error);
    });
  });
}
