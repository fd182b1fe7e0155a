import { Inject, Injectable } from '@nestjs/common';
import { addDays, daysBetween, type PlainDate } from '#calendar';
import { deadlinesAhead } from '#outlook';
import { Database, readAccountsNearDeadlines, type WorkScope } from '#store';
import { AccountReader } from '../accounts/account-reader.js';
import { inBatches } from '../findings/arrivals.js';
import { Clock } from '../shared/clock.js';
import { patiently } from '../shared/patiently.js';
import type { WorkList } from './work-list.js';

/** Finds deadlines from the recorded events, whether or not the books are closed up to the day that is asked about. */
@Injectable()
export class DeadlineReader {
  constructor(
    @Inject(Database) private readonly database: Database,
    @Inject(AccountReader) private readonly accounts: AccountReader,
    @Inject(Clock) private readonly clock: Clock,
  ) {}

  async within(days: number, on: PlainDate, { accounts, limit }: WorkScope): Promise<WorkList['deadlines']> {
    // A past day is shown as it stood, so an answer that is dated after it does not count.
    const span = { on, until: addDays(on, days), heedsLaterAnswers: on >= this.clock.today() };
    const items: WorkList['deadlines']['items'] = [];
    const near = await readAccountsNearDeadlines(this.database, accounts, span);
    const wanted = near.flatMap((account) => {
      const { closedThrough } = account;
      // A deadline that the closed books have left behind needs nobody, whichever day is asked about.
      const from = closedThrough !== null && closedThrough > on ? addDays(closedThrough, 1) : on;
      return from > span.until ? [] : [{ ...account, from }];
    });
    const byId = new Map(wanted.map((account) => [account.accountId, account]));
    for (const accountIds of inBatches(wanted)) {
      const batch = accountIds.flatMap((id) => byId.get(id) ?? []);
      const historyOf = await this.accounts.historiesOf(batch);
      for (const { accountId, closedThrough, hasFailed, from } of batch) {
        const steps = deadlinesAhead(historyOf(accountId), { ...span, on: from });
        const deadlines = await patiently(steps).catch((error: unknown) => {
          // The work list already names this account among its failures, and must still show the other accounts.
          if (hasFailed) return [];
          throw error;
        });
        for (const deadline of deadlines.sort((a, b) => Number(a.planId > b.planId) - Number(a.planId < b.planId)))
          items.push({ accountId, ...deadline, daysLeft: daysBetween(on, deadline.endsOn), closedThrough });
      }
    }
    return { count: items.length, items: items.sort((a, b) => a.daysLeft - b.daysLeft).slice(0, limit) };
  }
}
