import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Finding } from '#contract';
import { shownTo } from '#findings';
import {
  Database,
  readAccountsWithLooks,
  readActivity,
  readStaleAccounts,
  replaceFindings,
  requeueAccounts,
  saveFindingChecks,
  takeQueuedAccounts,
  tryToLockFindings,
} from '#store';
import type { Activity, FindingCheck, Session, StoredFinding } from '#store';
import { Clock } from '../shared/clock.js';
import { inBatches } from './arrivals.js';
import { FindingChecker } from './checker.js';
import { findLookAlikes, storedLookOf } from './look-alikes.js';

const QUEUE_FRONT = 200;

export interface Projected {
  /** How many accounts had their logs read. */
  readonly accounts: number;
  readonly hasMore: boolean;
  /** Whether events were recorded or entries posted since the step before. */
  readonly areBooksBusy: boolean;
}

/** Takes one short step towards bringing the stored findings up to the logs, the day and the closing date. */
export class ProjectFindings extends Command<Projected> {}

// Senders read the topic, so a notice is what a role with no right to money would be shown.
const stored = (finding: Finding, look: string | null): StoredFinding => ({
  finding,
  notice: shownTo(finding, false),
  look,
});

@CommandHandler(ProjectFindings)
export class ProjectFindingsHandler implements ICommandHandler<ProjectFindings> {
  /** The day and the length of the general log when all accounts were last searched for stale ones. */
  private sweptAt = '';
  private sweep: string[][] = [];
  private lastActivity?: Activity;

  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(FindingChecker) private readonly checker: FindingChecker,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async execute(): Promise<Projected> {
    const activity = await readActivity(this.database);
    const { queued, posted } = this.lastActivity ?? activity;
    const areBooksBusy = activity.queued > queued || activity.posted > posted;
    this.lastActivity = activity;
    const now = `${this.clock.today()} ${activity.generalLength}`;
    if (now !== this.sweptAt) {
      const stale = await readStaleAccounts(this.database, await this.checker.readSetting(this.database));
      this.sweep = [...inBatches(stale)];
      this.sweptAt = now;
    }
    if (activity.queued === 0 && this.sweep.length === 0) return { accounts: 0, hasMore: false, areBooksBusy };
    // Each step serves the queue as well as the sweep, so that a new event does not wait for a long sweep to end.
    const accounts = await this.database.transaction(async (session) => {
      if (!(await tryToLockFindings(session))) return undefined;
      return this.project(session, [...(await this.takeBatch(session)), ...(this.sweep[0] ?? [])]);
    });
    if (accounts === undefined) return { accounts: 0, hasMore: false, areBooksBusy };
    this.sweep.shift();
    return { accounts, hasMore: true, areBooksBusy };
  }

  /** Takes a batch of stale accounts off the queue. Those that were checked since they were queued are dropped. */
  private async takeBatch(session: Session): Promise<string[]> {
    const { position, accountIds } = await takeQueuedAccounts(session, QUEUE_FRONT);
    if (accountIds.length === 0) return [];
    const stale = await readStaleAccounts(session, await this.checker.readSetting(session), accountIds);
    const byId = new Map(stale.map((account) => [account.accountId, account]));
    const [batch = [], ...rest] = inBatches(accountIds.flatMap((id) => byId.get(id) ?? []));
    await requeueAccounts(session, { position, accountIds: rest.flat() });
    return batch;
  }

  private async project(session: Session, accountIds: readonly string[]): Promise<number> {
    const { checks, findings } = await this.check(accountIds);
    if (checks.length === 0) return 0;
    const replaced = { accounts: checks.map(({ accountId }) => accountId), looks: checks.map(({ look }) => look) };
    await replaceFindings(session, replaced, findings);
    await saveFindingChecks(session, checks);
    return checks.length;
  }

  /** This reads in a transaction of its own, so that the logs and the snapshots are of one moment. */
  private check(accountIds: readonly string[]): Promise<{ checks: FindingCheck[]; findings: StoredFinding[] }> {
    return this.database.consistentRead(async (session) => {
      const setting = await this.checker.readSetting(session);
      const stale = (await readStaleAccounts(session, setting, accountIds)).map(({ accountId }) => accountId);
      const checked = await this.checker.check(session, stale, setting);
      const candidates = [...stale, ...(await readAccountsWithLooks(session, stale.map(storedLookOf)))];
      const alike = await findLookAlikes(session, { candidates });
      return {
        checks: checked.map(({ accountId, eventsSeen, changesWithTime, staleAtClose }) => ({
          accountId,
          eventsSeen,
          basis: setting.basis,
          moment: changesWithTime ? setting.moment : null,
          staleAtClose: staleAtClose ?? null,
          look: storedLookOf(accountId),
        })),
        findings: [
          ...checked.flatMap(({ findings }) => findings.map((finding) => stored(finding, null))),
          ...alike.map((finding) => stored(finding, storedLookOf(finding.accountId))),
        ],
      };
    });
  }
}
