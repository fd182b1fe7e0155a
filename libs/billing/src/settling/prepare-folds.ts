import { RULES_IN_FORCE } from '#audit';
import { addDays, type Month, type PlainDate } from '#calendar';
import { firstDayBilledBy, idsVoidedBy, LIMITS, type BillingEvent } from '#contract';
import { readAlwaysNeeded, readEarliestDates, readEventsAfter, readPostedMonths, readSnapshotsBefore } from '#store';
import type { LoggedEvent, Progress, Queryable, Snapshot } from '#store';
import { earliest, idsCancelledSince } from './affected.js';
import type { GeneralLog } from './general-log.js';

/** One account, and what its ledger is to be brought up to. */
export interface Task {
  readonly account: Progress;
  readonly general: GeneralLog;
  readonly through: PlainDate;
  /** Events that are not in the log, and count as if they were. */
  readonly supposed: readonly BillingEvent[];
  /** Whether to fold from the first event and compare every month, whatever has changed. */
  readonly fromStart: boolean;
}

/** Everything that is needed to fold one account. */
export interface FoldInput extends Task {
  /** The first day whose entries may change. */
  readonly affectedOn: PlainDate;
  readonly snapshot?: Snapshot;
  readonly events: BillingEvent[];
  /**
   * Those of `events` that the account's last settlement saw. It is present only if closed days may change, and if
   * folding these events should give the standing entries.
   */
  readonly settledEvents?: BillingEvent[];
  /** The months after the snapshot that already have entries, in order. */
  readonly postedMonths: readonly Month[];
}

export const firstOpenDay = ({ closedThrough }: Pick<Progress, 'closedThrough'>): PlainDate =>
  closedThrough === null ? LIMITS.firstDate : addDays(closedThrough, 1);

/** Whether the last settlement can be folded again: today's rules made it, and nothing about the account is damaged. */
const isRepeatable = ({ rules, areHeadsSound }: Progress): boolean =>
  areHeadsSound && rules?.engine === RULES_IN_FORCE.engine && rules.rates === RULES_IN_FORCE.rates;

/** Finds the tasks in which something changed on or before the closing date. */
async function findOutdated(
  source: Queryable,
  tasks: readonly Task[],
  alwaysNeeded: Map<string, LoggedEvent[]>,
): Promise<(Task & { affectedOn: PlainDate })[]> {
  const resumed = tasks.filter(({ fromStart }) => !fromStart);
  const cancelled = resumed.flatMap(({ account: { accountId, eventsSeen }, supposed }) => {
    const ids = [...idsCancelledSince(alwaysNeeded.get(accountId) ?? [], eventsSeen), ...supposed.flatMap(idsVoidedBy)];
    return ids.map((id) => ({ accountId, id }));
  });
  const ownDates = await readEarliestDates(
    source,
    resumed.map(({ account }) => account),
    cancelled,
  );
  return tasks.flatMap((task) => {
    const { account, general, supposed, through, fromStart } = task;
    if (fromStart) return [{ ...task, affectedOn: LIMITS.firstDate }];
    const affectedOn = earliest([
      firstOpenDay(account),
      ownDates.get(account.accountId),
      general.affectedSince(account.generalSeen),
      ...supposed.map(firstDayBilledBy),
    ]);
    return affectedOn !== undefined && affectedOn <= through ? [{ ...task, affectedOn }] : [];
  });
}

/** Reads what a whole batch of accounts needs for folding. A task that needs no fold is left out. */
export async function prepareFolds(source: Queryable, tasks: readonly Task[]): Promise<FoldInput[]> {
  if (tasks.length === 0) return [];
  const alwaysNeeded = await readAlwaysNeeded(
    source,
    tasks.map(({ account }) => account),
  );
  const outdated = await findOutdated(source, tasks, alwaysNeeded);
  if (outdated.length === 0) return [];
  const firstDays = outdated.map(({ account: { accountId }, affectedOn }) => ({ accountId, affectedOn }));
  const snapshots = await readSnapshotsBefore(source, firstDays, RULES_IN_FORCE);
  const spans = outdated.map(({ account }) => ({ ...account, after: snapshots.get(account.accountId)?.takenOn }));
  const later = await readEventsAfter(source, spans);
  const postedMonths = await readPostedMonths(source, spans);
  return outdated.map((task) => {
    const { accountId, eventsSeen } = task.account;
    const isLate = !task.fromStart && task.affectedOn < firstOpenDay(task.account) && isRepeatable(task.account);
    const logged = [...(alwaysNeeded.get(accountId) ?? []), ...(later.get(accountId) ?? [])];
    return {
      ...task,
      snapshot: snapshots.get(accountId),
      events: [...logged.map(({ event }) => event), ...task.supposed],
      settledEvents: isLate
        ? logged.filter(({ sequence }) => sequence <= eventsSeen).map(({ event }) => event)
        : undefined,
      postedMonths: postedMonths.get(accountId) ?? [],
    };
  });
}
