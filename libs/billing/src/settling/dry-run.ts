/** The one answer to "what would settling append?", for new rules, a close, or events that have not been sent. */
import { Injectable } from '@nestjs/common';
import { FIRST_HASH, RULES_IN_FORCE } from '#audit';
import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, type BillingEvent } from '#contract';
import { Fold } from '#engine';
import { eventsByAccount } from '#plans';
import { inTurns, readProgressOf, type Progress, type Queryable } from '#store';
import { together } from '../shared/together.js';
import { batchesOf } from './batches.js';
import { GeneralLog, GeneralLogCache } from './general-log.js';
import { readBatch, settleBatch, type Batch, type Goal, type Receiver } from './settle-accounts.js';
import { withheld, type Failure } from './settler.js';

export interface Supposition {
  /** Default: the whole book. */
  readonly accounts?: readonly string[];
  readonly rebuild?: boolean;
  /** Supposes that the books are closed through this date. */
  readonly through?: PlainDate;
  /** Supposes that these events are recorded. None may be in the log already. */
  readonly events?: readonly BillingEvent[];
}

/** A receiver that writes nothing. It counts an account only at `finishAccount`, since a fold may fail halfway. */
export interface Observer extends Pick<Receiver, 'takeMonth' | 'finishAccount'> {
  /** Is called ahead of a batch, while the one before may still be in hand. */
  beginBatch?(accounts: readonly Progress[]): Promise<void>;
}

/** Holds what an observer has gathered from the fold in hand, and starts afresh for each new fold. */
export class PerFold<Gathered> {
  private latest?: { fold?: Fold; gathered: Gathered };

  constructor(private readonly start: () => Gathered) {}

  of(fold?: Fold): Gathered {
    if (!fold || this.latest?.fold !== fold) this.latest = { fold, gathered: this.start() };
    return this.latest.gathered;
  }
}

/** The progress of an account that the supposed events, or the supposed close, would open. */
function unopened(accountId: string, general: GeneralLog): Progress {
  const empty = {
    sequence: 0,
    hash: FIRST_HASH,
    settledSequence: 0,
    eventsLogged: 0,
    logHash: FIRST_HASH,
    ownClose: null,
  };
  return {
    accountId,
    ...empty,
    eventsSeen: 0,
    generalSeen: 0,
    closedThrough: general.head.closedThrough,
    rules: null,
    areHeadsSound: true,
  };
}

@Injectable()
export class DryRun {
  private readonly generalLog = new GeneralLogCache();

  /**
   * Shows the observer what settling would append, a batch of accounts at a time, and returns the accounts that would
   * not settle. It locks nothing and writes nothing. Pass the session of a consistent read.
   */
  async run(transaction: Queryable, supposition: Supposition, observer: Observer): Promise<Failure[]> {
    const session = inTurns(transaction);
    const { accounts, rebuild, through, events = [] } = supposition;
    const supposed = eventsByAccount(events);
    const general = (await this.generalLog.read(session)).with(supposed.get(EVERY_ACCOUNT) ?? []);
    const goal = { general, rebuild, through, supposed };
    const failed: Failure[] = [];
    const unknown = new Set(
      [...supposed.keys()].filter((id) => id !== EVERY_ACCOUNT && (accounts?.includes(id) ?? true)),
    );
    const which = rebuild === true ? 'closed' : 'all';
    const batches = batchesOf(session, { accounts, which, rules: RULES_IN_FORCE });
    const readNext = async (): Promise<{ progress: Progress[]; batch: Promise<Batch> } | undefined> => {
      const next = await batches.next();
      if (next.done === true) return undefined;
      for (const accountId of next.value) unknown.delete(accountId);
      const progress = await readProgressOf(session, next.value);
      await observer.beginBatch?.(progress);
      const batch = readBatch(session, progress, goal);
      // A batch that cannot be read is left to `observe`, which finds the account at fault.
      await Promise.allSettled([batch]);
      return { progress, batch };
    };
    // PostgreSQL reads the next batch while this one is folded.
    for (let inHand = await readNext(); inHand !== undefined;) {
      const [next, failures] = await together(
        readNext(),
        observe(session, inHand.progress, goal, observer, inHand.batch),
      );
      failed.push(...failures);
      inHand = next;
    }
    const opened = [...unknown].sort().map((accountId) => unopened(accountId, general));
    return [...failed, ...(await observe(session, opened, goal, observer))];
  }
}

/** If a batch fails, its remaining accounts are tried one by one, as real settling does. */
async function observe(
  session: Queryable,
  accounts: readonly Progress[],
  goal: Goal,
  observer: Observer,
  batch = readBatch(session, accounts, goal),
): Promise<Failure[]> {
  const failed: Failure[] = [];
  const remaining = new Set(accounts);
  try {
    await settleBatch(session, await batch, {
      takeMonth: (input, month, fold) => observer.takeMonth(input, month, fold),
      async finishAccount(outcome) {
        await observer.finishAccount(outcome);
        remaining.delete(outcome.account);
      },
      withhold({ account }, restatement) {
        failed.push(withheld(account.accountId, restatement));
        remaining.delete(account);
      },
    });
  } catch (error) {
    // This throws the first error if it came from the database, whose transaction is then of no further use.
    await session.rows('SELECT').catch(() => Promise.reject(error as Error));
    for (const account of remaining) {
      if (accounts.length > 1) failed.push(...(await observe(session, [account], goal, observer)));
      else failed.push({ accountId: account.accountId, error: (error as Error).message });
    }
  }
  return failed;
}
