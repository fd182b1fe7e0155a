import type { Logger } from 'pino';

const FIRST_BACKOFF_MS = 250;
const LONGEST_BACKOFF_MS = 10_000;

export interface LoopOptions {
  /** The loop's name in log messages, such as `Settling`. */
  readonly name: string;
  readonly logger: Pick<Logger, 'error'>;
  /** The pause after a step that found nothing to do. */
  readonly idleMs: number;
  /** Resolves to true if there may be more work, in which case the next step runs without a pause. */
  readonly step: () => Promise<boolean>;
}

/** Repeats a step until stopped, and waits longer after each failure in a row. */
export class Loop {
  private readonly finished: Promise<void>;
  private stopping = false;
  private woken = false;
  private failures = 0;
  private endPause: (() => void) | undefined;

  constructor(private readonly options: LoopOptions) {
    this.finished = this.run();
  }

  /** Ends an idle pause early. The pause after a failure is not shortened. */
  wake(): void {
    this.woken = true;
    if (this.failures === 0) this.endPause?.();
  }

  /** Stops the loop, and resolves once the current step has ended. */
  stop(): Promise<void> {
    this.stopping = true;
    this.endPause?.();
    return this.finished;
  }

  private async run(): Promise<void> {
    while (!this.stopping) {
      this.woken = false;
      await this.pause(await this.attempt());
    }
  }

  /** Runs one step, and returns how many milliseconds to pause after it. */
  private async attempt(): Promise<number> {
    const { name, logger, idleMs, step } = this.options;
    try {
      const hasMore = await step();
      this.failures = 0;
      return hasMore || this.woken ? 0 : idleMs;
    } catch (error) {
      logger.error({ err: error, failures: ++this.failures }, `${name} failed and will be tried again`);
      return Math.min(FIRST_BACKOFF_MS * 2 ** (this.failures - 1), LONGEST_BACKOFF_MS);
    }
  }

  private pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.stopping ? 0 : milliseconds);
      this.endPause = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
