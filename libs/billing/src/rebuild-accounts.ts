import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { NotFound } from '#contract';
import { Database, readProgress } from '#store';
import { Settler, type SweepReport } from './settling/settler.js';

/** Settles accounts from their first event, which replaces their snapshots and projections. It closes nothing. */
export class RebuildAccounts extends Command<SweepReport> {
  constructor(readonly accountId?: string) {
    super();
  }
}

@CommandHandler(RebuildAccounts)
export class RebuildAccountsHandler implements ICommandHandler<RebuildAccounts> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Settler) private readonly settler: Settler,
  ) {}

  async execute({ accountId }: RebuildAccounts): Promise<SweepReport> {
    if (accountId !== undefined && !(await readProgress(this.database, accountId))) {
      throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
    }
    return this.settler.sweep({ accountId, rebuild: true, retryNow: true, whenHeld: 'wait' });
  }
}
