import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';

export interface Progress {
  update(done: number, total: number): void;
  stop(): void;
}

/**
 * Shows a progress bar on standard error. If that is not a terminal, nothing is shown and the library is not loaded.
 */
export function progressBar(label: string): Progress {
  if (!process.stderr.isTTY) return { update: () => undefined, stop: () => undefined };
  const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
  const format = `${label} [{bar}] {percentage}% {value}/{total}`;
  const bar = new SingleBar({ format, barsize: 30, stream: process.stderr, clearOnComplete: true, linewrap: true });
  return {
    update(done, total): void {
      if (!bar.isActive) bar.start(total, done);
      bar.setTotal(total);
      bar.update(done);
    },
    stop(): void {
      bar.stop();
    },
  };
}
