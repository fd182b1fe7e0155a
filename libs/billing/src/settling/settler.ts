import { Inject, Injectable } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import { Database, DatabaseUnavailable, lockWaiting, saveFailure } from '#store';
import { EntriesPosted } from '../events.js';
import { BILLING_OPTIONS, type BillingOptions } from '../options.js';
import { waitingBatches, type Selection } from './batches.js';
import { GeneralLogCache } from './general-log.js';
import { settleBatch } from './settle-batch.js';

// While one lane waits for PostgreSQL, another folds.
const LANES = 3;

export interface Sweep extends Selection {
  /** What to do about an account that another transaction is settling. */
  readonly whenHeld: 'skip' | 'wait';
  readonly signal?: AbortSignal;
  readonly onSettled?: (accounts: number) => void;
}

export interface Failure {
  readonly accountId: string;
  readonly error: string;
}

export interface SweepReport {
  accounts: number;
  entries: number;
  readonly failed: Failure[];
}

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
    const report: SweepReport = { accounts: 0, entries: 0, failed: [] };
    // The lanes share one generator: a lane that leaves its loop ends it for all.
    const batches = waitingBatches(this.database, sweep);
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

  private async settle(accountIds: readonly string[], sweep: Sweep, report: SweepReport): Promise<void> {
    try {
      const { accounts, entries } = await this.database.transaction(async (session) => {
        const locked = await lockWaiting(session, accountIds, sweep.whenHeld, sweep.rebuild);
        if (locked.length === 0) return { accounts: 0, entries: 0 };
        return settleBatch(session, locked, await this.generalLog.read(session), sweep.rebuild);
      });
      report.accounts += accounts;
      report.entries += entries;
      sweep.onSettled?.(accounts);
      if (entries > 0) this.eventBus.publish(new EntriesPosted(entries));
    } catch (error) {
      if (error instanceof DatabaseUnavailable) throw error;
      for (const accountId of accountIds) {
        if (accountIds.length > 1) await this.settle([accountId], sweep, report);
        else report.failed.push(await this.setAside(accountId, error));
      }
    }
  }

  private async setAside(accountId: string, cause: unknown): Promise<Failure> {
    const error = cause instanceof Error ? cause.message : String(cause);
    this.options.logger.error({ accountId, err: cause }, 'could not settle an account');
    await saveFailure(this.database, accountId, error);
    return { accountId, error };
  }
}
