import { constants } from 'node:os';

/** One Ctrl-C arrives twice under `npm start`: from the terminal, and passed on by npm. */
const ECHO_MS = 2_000;

/** Resolves with the exit code for the first request to stop. A later one ends the process at once. */
export function interruption(): Promise<number> {
  let firstAtMs: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      const exitCode = 128 + constants.signals[signal];
      process.on(signal, () => {
        firstAtMs ??= performance.now();
        if (performance.now() - firstAtMs > ECHO_MS) process.exit(exitCode);
        resolve(exitCode);
      });
    }
  });
}
