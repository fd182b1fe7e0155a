import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { RULES_IN_FORCE } from '#audit';
import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, Refusal } from '#contract';
import { groupThousands } from '#money';
import {
  appendClose,
  countSelected,
  Database,
  pauseIntake,
  readLastPosition,
  readLogsLength,
  readOpenItems,
  readPostedSince,
  requireNewestRules,
  trimSettlingQueue,
} from '#store';
import type { OpenItems, PostedTotals } from '#store';
import { Clock } from '../shared/clock.js';
import { Metrics } from '../shared/metrics.js';
import { checkedScope, doubtsAbout, scopeOf, withWarnings, type CloseScope } from './close-scope.js';
import { Settler, type Failure } from './settler.js';
import { TrialCloser } from './trial-close.js';

/** The totals cover everything that was posted while the close ran, by this process or by a worker. */
export interface CloseReport extends PostedTotals, OpenItems {
  readonly through: PlainDate;
  readonly failed: Failure[];
  readonly warnings?: string[];
}

/**
 * Closes the books. When it returns, every event recorded before it is settled, except in the accounts in `failed`.
 * `WriteClosingDigest` then gives its digest.
 */
export class CloseBooks extends Command<CloseReport> {
  constructor(
    /** With `expect`, it goes ahead only if a trial close still gives that fingerprint. */
    readonly close: CloseScope & { readonly sender: string; readonly expect?: string },
    readonly onProgress?: (done: number, total: number) => void,
  ) {
    super();
  }
}

@CommandHandler(CloseBooks)
export class CloseBooksHandler implements ICommandHandler<CloseBooks> {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(Settler) private readonly settler: Settler,
    @Inject(TrialCloser) private readonly trial: TrialCloser,
    @Inject(Clock) private readonly clock: Clock,
    @Inject(Metrics) private readonly metrics: Metrics,
  ) {}

  async execute(command: CloseBooks): Promise<CloseReport> {
    const scope = checkedScope(command.close);
    const { through, accountId } = scope;
    const today = this.clock.today();
    if (through > today) {
      throw new Refusal([{ field: 'through', message: `must not be after today, ${today}; found "${through}"` }]);
    }
    const accounts = scopeOf(accountId);
    await requireNewestRules(this.database, RULES_IN_FORCE);
    const stopTimer = this.metrics.timeClose();
    await this.settler.mendHeads(accounts);
    const positionBefore = await readLastPosition(this.database);
    const warnings = await doubtsAbout(this.database, scope, today);
    const lengthAtClose = await this.record(scope, command.close);
    const failed = await this.settleAll(accounts, command.onProgress);
    const posted = await readPostedSince(this.database, positionBefore, accountId);
    const openItems = await readOpenItems(this.database, accountId);
    if (lengthAtClose !== undefined && lengthAtClose !== (await readLogsLength(this.database, accounts))) {
      warnings.push('events arrived while the close was posting, so it may have posted more than the trial showed');
    }
    stopTimer();
    return { through, ...posted, ...openItems, failed, ...withWarnings(warnings) };
  }

  /** Appends the close to the log. If it is bound to a trial, this returns the length of the logs just afterwards. */
  private async record(scope: CloseScope, { sender, expect }: CloseBooks['close']): Promise<number | undefined> {
    const close = { through: scope.through, accountId: scope.accountId ?? EVERY_ACCOUNT, sender };
    const accounts = scopeOf(scope.accountId);
    if (expect === undefined)
      return this.database.transaction((session) => appendClose(session, close)).then(() => undefined);
    const check = (): Promise<number> =>
      this.database.consistentRead(async (session) => {
        const { fingerprint, total } = await this.trial.figures(session, scope);
        if (fingerprint === expect) return readLogsLength(session, accounts);
        const message =
          'the books no longer give what that trial showed: ' +
          `a close would now post ${groupThousands(total)}. Nothing was closed`;
        throw new Refusal([{ field: 'expect', message }], 'conflict');
      });
    // The first check lets intake go on. It is repeated with intake paused only if something was recorded meanwhile.
    const checkedAt = await check();
    return this.database.transaction(async (session) => {
      await pauseIntake(session);
      if (checkedAt !== (await readLogsLength(session, accounts))) await check();
      await appendClose(session, close);
      return readLogsLength(session, accounts);
    });
  }

  /** The first sweep skips accounts that other processes have locked, and the second waits for them. */
  private async settleAll(accounts: string[] | undefined, onProgress: CloseBooks['onProgress']): Promise<Failure[]> {
    const total = onProgress
      ? await countSelected(this.database, { accounts, which: 'waiting', rules: RULES_IN_FORCE })
      : 0;
    let done = 0;
    const onSettled = (count: number): void => onProgress?.(Math.min((done += count), total), total);
    const shared = await this.settler.sweep({ accounts, which: 'waiting', whenHeld: 'skip', onSettled });
    const except = new Set(shared.failed.map((failure) => failure.accountId));
    const rest = await this.settler.sweep({ accounts, which: 'waiting', whenHeld: 'wait', except, onSettled });
    // Where no worker runs, nothing else keeps the queue short.
    if (!accounts) await this.database.transaction((session) => trimSettlingQueue(session, RULES_IN_FORCE));
    return [...shared.failed, ...rest.failed];
  }
}
