import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Digest } from '#audit';
import type { PlainDate } from '#calendar';
import { dateField, EVERY_ACCOUNT, idField, Refusal } from '#contract';
import {
  appendClose,
  countWaiting,
  Database,
  readDigest,
  readLastPosition,
  readOpenItems,
  readPostedSince,
} from '#store';
import type { OpenItems, PostedTotals } from '#store';
import { checked } from './checked.js';
import { Clock } from './clock.js';
import { Metrics } from './metrics.js';
import { Settler, type Failure } from './settling/settler.js';

/** The totals are of all that was posted while the close ran, by this process or by a worker that helped. */
export interface CloseReport extends PostedTotals, OpenItems {
  readonly through: PlainDate;
  readonly failed: Failure[];
  readonly digest: Digest;
}

/** When it returns, all that was recorded before it is posted, except for the accounts in `failed`. */
export class CloseBooks extends Command<CloseReport> {
  constructor(
    readonly close: { readonly through: PlainDate; readonly accountId?: string; readonly sender: string },
    readonly onProgress?: (done: number, total: number) => void,
  ) {
    super();
  }
}

const closeSchema = z.object({ through: dateField, accountId: idField.default(EVERY_ACCOUNT), sender: z.string() });

@CommandHandler(CloseBooks)
export class CloseBooksHandler implements ICommandHandler<CloseBooks> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Settler) private readonly settler: Settler,
    @Inject(Clock) private readonly clock: Clock,
    @Inject(Metrics) private readonly metrics: Metrics,
  ) {}

  async execute(command: CloseBooks): Promise<CloseReport> {
    const close = checked(closeSchema, command.close);
    const { through } = close;
    const today = this.clock.today();
    if (through > today) {
      throw new Refusal([{ field: 'through', message: `must not be after today, ${today}; found "${through}"` }]);
    }
    const accountId = close.accountId === EVERY_ACCOUNT ? undefined : close.accountId;
    const stopTimer = this.metrics.timeClose();
    const positionBefore = await readLastPosition(this.database);
    await this.database.transaction((session) => appendClose(session, close));
    const failed = await this.settleAll(accountId, command.onProgress);
    const digest = await readDigest(this.database, accountId === undefined ? undefined : [accountId]);
    const posted = await readPostedSince(this.database, positionBefore, accountId);
    const openItems = await readOpenItems(this.database, accountId);
    stopTimer();
    return { through, ...posted, ...openItems, failed, digest };
  }

  /** First shares the work with other processes, then waits for the accounts that they held. */
  private async settleAll(accountId: string | undefined, onProgress: CloseBooks['onProgress']): Promise<Failure[]> {
    const total = onProgress ? await countWaiting(this.database, accountId) : 0;
    let done = 0;
    const onSettled = (accounts: number): void => onProgress?.(Math.min((done += accounts), total), total);
    const shared = await this.settler.sweep({ accountId, retryNow: true, whenHeld: 'skip', onSettled });
    const except = new Set(shared.failed.map((failure) => failure.accountId));
    const rest = await this.settler.sweep({ accountId, retryNow: true, whenHeld: 'wait', except, onSettled });
    return [...shared.failed, ...rest.failed];
  }
}
