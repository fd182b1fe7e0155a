import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ProjectFindings } from '#billing';
import { Backlog } from './backlog.js';
import { FindingsPublisher } from './findings-publisher.js';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';
import { StandingAside } from './standing-aside.js';

/** While events arrive or a close posts, the loop rests this many times as long as it worked. */
const REST_PER_WORK = 14;
const LONGEST_REST_MS = 30_000;
/** Intake and closes commit in batches, so the books count as busy for this long after each. */
const BUSY_FOR_MS = 3_000;
const REST_IN_SLICES_MS = 500;

/** Keeps the stored findings up to the logs, the day and the closing date. */
@Injectable()
export class BackgroundFindings implements OnApplicationBootstrap, OnModuleDestroy {
  private loop: Loop | undefined;
  private busyUntil = 0;
  private restUntil = 0;
  private lastStepAt = 0;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly publisher: FindingsPublisher,
    private readonly standingAside: StandingAside,
    private readonly backlog: Backlog,
  ) {}

  onApplicationBootstrap(): void {
    const step = (): Promise<boolean> => this.project();
    this.loop = new Loop({ name: 'Working out findings', logger: this.options.logger, idleMs: 1_000, step });
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop?.stop();
  }

  private async project(): Promise<boolean> {
    const startedAt = performance.now();
    const mustWait = this.standingAside.isCalledFor || this.backlog.isPresent;
    if (mustWait && startedAt < this.lastStepAt + LONGEST_REST_MS) return false;
    if (startedAt < this.restUntil) {
      // A rest is taken in slices, so that it does not hold up a shutdown.
      await sleep(Math.min(this.restUntil - startedAt, REST_IN_SLICES_MS));
      return true;
    }
    const { accounts, hasMore, areBooksBusy } = await this.commands.execute(new ProjectFindings());
    const endedAt = performance.now();
    this.lastStepAt = endedAt;
    if (areBooksBusy) this.busyUntil = endedAt + BUSY_FOR_MS;
    if (hasMore && endedAt < this.busyUntil) {
      this.restUntil = endedAt + Math.min((endedAt - startedAt) * REST_PER_WORK, LONGEST_REST_MS);
    }
    if (accounts > 0) this.publisher.wake();
    return hasMore;
  }
}
