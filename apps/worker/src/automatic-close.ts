import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { Clock, CloseBooks } from '#billing';
import { addDays, type PlainDate } from '#calendar';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';

/** Closes at start and then whenever the date has changed, so a day on which no worker ran is made up. */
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
    // An account that failed still waits, and the settler tries it again.
    this.closedThrough = through;
    this.options.logger[result.failed.length > 0 ? 'error' : 'info'](result, 'Closed the books');
    return false;
  }
}
