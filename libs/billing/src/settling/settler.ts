import { Inject, Injectable } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import { RULES_IN_FORCE } from '#audit';
import {
  Database,
  DatabaseLimitReached,
  DatabaseUnavailable,
  lockSelected,
  mendHeads,
  readGeneralHead,
  requireNewestRules,
  RulesOutdated,
  saveFailure,
} from '#store';
import type { Restatement } from '#store';
import { EntriesPosted } from '../shared/notifications.js';
import { BILLING_OPTIONS, type BillingOptions } from '../shared/options.js';
import { batchesOf, type Selection } from './batches.js';
import { GeneralLogCache } from './general-log.js';
import { PostingReceiver } from './posting-receiver.js';
import { describeRestatement } from './restatements.js';
import { settleAccounts } from './settle-accounts.js';

// While one lane waits for PostgreSQL, another folds.
const LANES = 3;

export interface Sweep extends Omit<Selection, 'rules'> {
  readonly rebuild?: boolean;
  /** What to do about an account that another transaction is settling. */
  readonly whenHeld: 'skip' | 'wait';
  readonly signal?: AbortSignal;
  readonly onSettled?: (accounts: number) => void;
}

export interface Failure {
  readonly accountId: string;
  readonly error: string;
  /** Is present when the account did not fail, but waits for a person to agree to new rules. */
  readonly restatement?: Restatement;
}

export const withheld = (accountId: string, restatement: Restatement): Failure => ({
  accountId,
  error: describeRestatement(restatement),
  restatement,
});

export interface Settled {
  readonly accounts: number;
  readonly entries: number;
}

export interface SweepReport {
  accounts: number;
  entries: number;
  readonly failed: Failure[];
}

/** A timeout is not an outage. One large account may cause it, and must not hold up the others. */
const isOutage = (error: unknown): boolean =>
  error instanceof DatabaseUnavailable && !(error instanceof DatabaseLimitReached);

@Injectable()
export class Settler {
  private readonly generalLog = new GeneralLogCache();

  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(EventBus) private readonly eventBus: EventBus,
    @Inject(BILLING_OPTIONS) private readonly options: BillingOptions,
  ) {}

  /** Visits each waiting account once, so it ends however fast events come in. */
  async sweep(sweep: Sweep): Promise<SweepReport> {
    await requireNewestRules(this.database, RULES_IN_FORCE);
    if (!(await readGeneralHead(this.database)).isHeadSound) await this.mendHeads([]);
    const report: SweepReport = { accounts: 0, entries: 0, failed: [] };
    // The lanes share one generator, so a lane that leaves its loop stops the others too.
    const batches = batchesOf(this.database, { ...sweep, rules: RULES_IN_FORCE });
    const runLane = async (): Promise<void> => {
      for await (const accountIds of batches) {
        if (sweep.signal?.aborted) return;
        await this.settle(accountIds, sweep, report);
      }
    };
    const lanes = await Promise.allSettled(Array.from({ length: LANES }, runLane));
    for (const lane of lanes) if (lane.status === 'rejected') throw lane.reason;
    return report;
  }

  /** Mends the heads that disagree with the logs, for some accounts or for all. */
  async mendHeads(accounts?: readonly string[]): Promise<void> {
    for (const accountId of await this.database.transaction((session) => mendHeads(session, accounts))) {
      this.options.logger.warn({ accountId }, 'mended a head that disagreed with the logs');
    }
  }

  private async settle(accountIds: readonly string[], sweep: Sweep, report: SweepReport): Promise<void> {
    const { logger } = this.options;
    try {
      const { locked, posted } = await this.database.transaction(async (session) => {
        const accounts = await lockSelected(session, accountIds, { ...sweep, rules: RULES_IN_FORCE });
        if (accounts.length === 0) return { locked: accounts };
        const receiver = new PostingReceiver(session, await session.now());
        await settleAccounts(
          session,
          accounts,
          { general: await this.generalLog.read(session), rebuild: sweep.rebuild },
          receiver,
        );
        await receiver.finish();
        return { locked: accounts, posted: receiver };
      });
      if (!posted) return;
      report.accounts += posted.heads.length;
      report.entries += posted.entries;
      sweep.onSettled?.(locked.length);
      if (posted.entries > 0) this.eventBus.publish(new EntriesPosted(posted.entries));
      for (const snapshot of posted.damagedSnapshots)
        logger.warn(snapshot, 'dropped a damaged snapshot, and folded again');
      for (const [accountId, restatement] of posted.withheld) {
        logger.warn({ accountId, ...restatement }, 'a restatement waits for "termledger rebuild"');
        report.failed.push(withheld(accountId, restatement));
      }
      const damaged = locked.filter(({ areHeadsSound }) => !areHeadsSound).map(({ accountId }) => accountId);
      if (damaged.length > 0) await this.mendHeads(damaged);
    } catch (error) {
      if (isOutage(error) || error instanceof RulesOutdated) throw error;
      for (const accountId of accountIds) {
        if (accountIds.length > 1) await this.settle([accountId], sweep, report);
        else report.failed.push(await this.setAside(accountId, error));
      }
    }
  }

  private async setAside(accountId: string, cause: unknown): Promise<Failure> {
    const error = cause instanceof Error ? cause.message : String(cause);
    this.options.logger.error({ accountId, err: cause }, 'could not settle an account');
    await saveFailure(this.database, accountId, error, RULES_IN_FORCE).catch((failure: unknown) => {
      // The lock that made settling time out may block this update too. The account still waits, and is reported.
      if (!(failure instanceof DatabaseLimitReached)) throw failure;
    });
    return { accountId, error };
  }
}
