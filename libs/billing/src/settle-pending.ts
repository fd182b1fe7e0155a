import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Settled } from './settling/settle-batch.js';
import { Settler } from './settling/settler.js';

/** One sweep over the accounts that wait. Once `signal` is aborted, it ends with the batches in hand. */
export class SettlePending extends Command<Settled> {
  constructor(readonly signal?: AbortSignal) {
    super();
  }
}

@CommandHandler(SettlePending)
export class SettlePendingHandler implements ICommandHandler<SettlePending> {
  constructor(@Inject(Settler) private readonly settler: Settler) {}

  async execute({ signal }: SettlePending): Promise<Settled> {
    const { accounts, entries } = await this.settler.sweep({ whenHeld: 'skip', retryNow: false, signal });
    return { accounts, entries };
  }
}
