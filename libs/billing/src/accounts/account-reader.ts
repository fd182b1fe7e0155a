import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { RULES_IN_FORCE } from '#audit';
import type { PlainDate } from '#calendar';
import { NotFound, type PlanView } from '#contract';
import { dueMonths, type Fold } from '#engine';
import type { AccountHistory } from '#outlook';
import {
  Database,
  readAlwaysNeeded,
  readEarliestDates,
  readEventsAfter,
  readProgressOf,
  readSnapshotsBefore,
} from '#store';
import { earliest, idsCancelledSince } from '../settling/affected.js';
import { GeneralLogCache } from '../settling/general-log.js';

/** A history starts from a snapshot taken before `from`, and before any event whose id is in `reaching`. */
export interface WantedHistory {
  readonly accountId: string;
  readonly from: PlainDate;
  readonly reaching?: readonly string[];
}

type History = AccountHistory & { exists: boolean };

/** Reads accounts as they are known now, settled or not. It writes nothing and locks nothing. */
@Injectable()
export class AccountReader {
  private readonly generalLog = new GeneralLogCache();

  constructor(@Inject(Database) private readonly database: Database) {}

  /** An unknown account has no events. */
  async historyOf(accountId: string, from: PlainDate, reaching?: readonly string[]): Promise<History> {
    return (await this.historiesOf([{ accountId, from, reaching }]))(accountId);
  }

  /** Reads several accounts with as many queries as one takes, and returns a look-up by id. */
  historiesOf(wanted: readonly WantedHistory[]): Promise<(accountId: string) => History> {
    const wishes = new Map(wanted.map((wish) => [wish.accountId, wish]));
    return this.database.consistentRead(async (session) => {
      const general = await this.generalLog.read(session);
      const accounts = await readProgressOf(session, [...wishes.keys()]);
      const alwaysNeeded = await readAlwaysNeeded(session, accounts);
      // A snapshot does not reflect the events that still wait to be settled, so it must be older than all of them.
      const named = accounts.flatMap(({ accountId, eventsSeen }) =>
        [
          ...idsCancelledSince(alwaysNeeded.get(accountId) ?? [], eventsSeen),
          ...(wishes.get(accountId)?.reaching ?? []),
        ].map((id) => ({ accountId, id })),
      );
      const unsettled = await readEarliestDates(session, accounts, named);
      const firstDays = accounts.flatMap(({ accountId, generalSeen }) => {
        const affectedOn = earliest([
          wishes.get(accountId)?.from,
          unsettled.get(accountId),
          general.affectedSince(generalSeen),
        ]);
        return affectedOn === undefined ? [] : [{ accountId, affectedOn }];
      });
      const snapshots = await readSnapshotsBefore(session, firstDays, RULES_IN_FORCE);
      const later = await readEventsAfter(
        session,
        accounts.map((account) => ({ ...account, after: snapshots.get(account.accountId)?.takenOn })),
      );
      return (accountId) => ({
        engine: general.engine,
        snapshot: snapshots.get(accountId)?.state,
        events: [...(alwaysNeeded.get(accountId) ?? []), ...(later.get(accountId) ?? [])].map(({ event }) => event),
        exists: later.has(accountId),
      });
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
