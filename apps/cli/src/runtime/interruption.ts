import { constants } from 'node:os';

/** Signals within this time count as one. Under `npm start`, one Ctrl-C arrives both from the terminal and from npm. */
const ECHO_MS = 2_000;

/** Resolves with an exit code on the first signal to stop. A later signal ends the process at once. */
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
