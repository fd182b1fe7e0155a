import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { Clock, CloseBooks } from '#billing';
import { addDays, type PlainDate } from '#calendar';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';

/** Closes the books at start-up and whenever the date changes, so it catches up after days on which no worker ran. */
@Injectable()
export class AutomaticClose implements OnApplicationBootstrap, OnModuleDestroy {
  private loop: Loop | undefined;
  private closedThrough: PlainDate | undefined;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly clock: Clock,
  ) {}

  onApplicationBootstrap(): void {
    const { autoCloseDays, logger } = this.options;
    if (autoCloseDays === undefined) return;
    const step = (): Promise<boolean> => this.close(addDays(this.clock.today(), -autoCloseDays));
    this.loop = new Loop({ name: 'The automatic close', logger, idleMs: 60_000, step });
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop?.stop();
  }

  private async close(through: PlainDate): Promise<boolean> {
    if (through === this.closedThrough) return false;
    const result = await this.commands.execute(new CloseBooks({ through, sender: 'automatic-close' }));
    // The close is not repeated for an account that failed: it stays pending, and background settling retries it.
    this.closedThrough = through;
    this.options.logger[result.failed.length > 0 ? 'error' : 'info'](result, 'Closed the books');
    return false;
  }
}
