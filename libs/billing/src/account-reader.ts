import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { PlainDate } from '#calendar';
import { NotFound, type PlanView } from '#contract';
import { dueMonths, type Fold } from '#engine';
import {
  Database,
  readAlwaysNeeded,
  readEarliestDates,
  readEventsAfter,
  readProgress,
  readSnapshotBefore,
} from '#store';
import type { AccountHistory } from '#outlook';
import { earliest, idsCancelledSince } from './settling/affected.js';
import { GeneralLogCache } from './settling/general-log.js';
import { VERSIONS } from './settling/versions.js';

/** Reads accounts as they are known now, settled or not. It writes nothing and locks nothing. */
@Injectable()
export class AccountReader {
  private readonly generalLog = new GeneralLogCache();

  constructor(@Inject(Database) private readonly database: Database) {}

  /** Starts before `from`, and before the events whose ids are in `reaching`. An unknown account has no events. */
  historyOf(
    accountId: string,
    from: PlainDate,
    reaching: readonly string[] = [],
  ): Promise<AccountHistory & { exists: boolean }> {
    return this.database.consistentRead(async (session) => {
      const general = await this.generalLog.read(session);
      const account = await readProgress(session, accountId);
      if (account === undefined) return { engine: general.engine, events: [], exists: false };
      const alwaysNeeded = (await readAlwaysNeeded(session, [account])).get(accountId) ?? [];
      // A snapshot knows nothing of the events that still wait to be settled.
      const named = [...idsCancelledSince(alwaysNeeded, account.eventsSeen), ...reaching].map((id) => ({
        accountId,
        id,
      }));
      const unsettled = (await readEarliestDates(session, [account], named)).get(accountId);
      const before = earliest([from, unsettled, general.affectedSince(account.generalSeen)]) ?? from;
      const snapshot = await readSnapshotBefore(session, accountId, before, VERSIONS);
      const later = (await readEventsAfter(session, [{ ...account, after: snapshot?.takenOn }])).get(accountId) ?? [];
      const events = [...alwaysNeeded, ...later].map(({ event }) => event);
      return {
        engine: general.engine,
        snapshot: snapshot?.state,
        events,
        exists: true,
      };
    });
  }

  async existingHistoryOf(accountId: string, from: PlainDate): Promise<AccountHistory> {
    const history = await this.historyOf(accountId, from);
    if (!history.exists) throw new NotFound(`There is no account ${JSON.stringify(accountId)}`);
    return history;
  }

  async existingPlan(accountId: string, planId: string, on: PlainDate): Promise<PlanView> {
    const plan = (await this.foldThrough(accountId, on)).plan(planId);
    if (plan) return plan;
    throw new NotFound(`Account ${JSON.stringify(accountId)} has no plan ${JSON.stringify(planId)} on ${on}`);
  }

  /** The account as it stands at the end of a day. */
  async foldThrough(accountId: string, date: PlainDate): Promise<Fold> {
    const { engine, events, snapshot } = await this.existingHistoryOf(accountId, date);
    const fold = engine.fold(events, snapshot);
    for (const months = dueMonths(fold, date); months.next().done !== true;) await nextTurn();
    return fold;
  }
}
