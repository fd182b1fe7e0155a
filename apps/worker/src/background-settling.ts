import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus, EventBus, ofType } from '@nestjs/cqrs';
import { EventsRecorded, SettlePending, SettlingInThread } from '#billing';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';
import { StandingAside } from './standing-aside.js';

/** Posts the corrections that late events call for, without waiting for a close. */
@Injectable()
export class BackgroundSettling implements OnApplicationBootstrap, OnModuleDestroy {
  private sweep: AbortController | undefined;
  private loop: Loop | undefined;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly events: EventBus,
    private readonly standingAside: StandingAside,
  ) {}

  onApplicationBootstrap(): void {
    this.loop = new Loop({
      name: 'Settling',
      logger: this.options.logger,
      idleMs: 1_000,
      step: (): Promise<boolean> => this.settle(),
    });
    this.events.pipe(ofType(EventsRecorded)).subscribe(() => this.loop?.wake());
    this.events.pipe(ofType(SettlingInThread)).subscribe(({ isSettling }) => {
      if (isSettling) this.sweep?.abort();
    });
  }

  async onModuleDestroy(): Promise<void> {
    this.sweep?.abort();
    await this.loop?.stop();
  }

  private async settle(): Promise<boolean> {
    if (this.standingAside.isCalledFor) return false;
    this.sweep = new AbortController();
    const { accounts, entries } = await this.commands.execute(new SettlePending(this.sweep.signal));
    if (entries > 0) this.options.logger.info({ accounts, entries }, 'Settled');
    return entries > 0;
  }
}
