import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { RULES_IN_FORCE } from '#audit';
import { EVERY_ACCOUNT } from '#contract';
import {
  accountsToLookAt,
  countRejectionsSince,
  countSelected,
  Database,
  queueForSettling,
  readLastPosition,
  readPostedSince,
  readSettlingQueue,
  trimSettlingQueue,
  type PostedTotals,
} from '#store';
import { Settler, type Settled } from './settler.js';

/**
 * One sweep over the accounts that wait. It looks only at those that are queued, so it costs little in a book of any
 * size. Once `signal` is aborted, it ends with the batches in hand.
 */
export class SettlePending extends Command<Settled> {
  constructor(readonly signal?: AbortSignal) {
    super();
  }
}

@CommandHandler(SettlePending)
export class SettlePendingHandler implements ICommandHandler<SettlePending> {
  private hasSweptAll = false;

  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Settler) private readonly settler: Settler,
  ) {}

  async execute({ signal }: SettlePending): Promise<Settled> {
    // This process may bring new rules, which make every account wait although no log has grown. Its first sweep also
    // finds whatever a restore by hand has left out of the queue.
    const queued = this.hasSweptAll ? await readSettlingQueue(this.database) : [EVERY_ACCOUNT];
    const accounts = accountsToLookAt(queued);
    const settled = await this.settler.sweep({ accounts, which: 'due', whenHeld: 'skip', signal });
    if (!this.hasSweptAll) await queueForSettling(this.database, queued);
    this.hasSweptAll = true;
    if (queued.length > 0 && !(await this.areAllWaiting(queued, accounts))) {
      await this.database.transaction((session) => trimSettlingQueue(session, RULES_IN_FORCE));
    }
    return { accounts: settled.accounts, entries: settled.entries };
  }

  /** An account that waits for a person stays in the queue, and must not cause a write every second. */
  private async areAllWaiting(queued: readonly string[], accounts: string[] | undefined): Promise<boolean> {
    if (queued.includes(EVERY_ACCOUNT)) return false;
    return (
      queued.length === (await countSelected(this.database, { accounts, which: 'waiting', rules: RULES_IN_FORCE }))
    );
  }
}

/** Settles every account that is due, for a process that has just recorded events, and tells what came of it. */
export class SettleAndReport extends Command<PostedTotals & { rejections: number }> {}

@CommandHandler(SettleAndReport)
export class SettleAndReportHandler implements ICommandHandler<SettleAndReport> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Settler) private readonly settler: Settler,
  ) {}

  async execute(): Promise<PostedTotals & { rejections: number }> {
    const position = await readLastPosition(this.database);
    await this.settler.sweep({ which: 'due', whenHeld: 'skip' });
    return this.database.consistentRead(async (session) => ({
      ...(await readPostedSince(session, position)),
      rejections: await countRejectionsSince(session, position),
    }));
  }
}
