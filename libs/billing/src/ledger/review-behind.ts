/** Reads what a review's counts are folded from. */
import { RULES_IN_FORCE } from '#audit';
import { EVERY_ACCOUNT, type BillingEvent, type StoredEntry } from '#contract';
import { firstDayReviewed, type AccountHistory } from '#outlook';
import { createEngine } from '#plans';
import { NOTHING_SEEN, readArrivalsBetween, readSnapshotsBefore, type Queryable } from '#store';
import { lastConfirmed } from './events-behind.js';

/**
 * Returns the account as it was known when the review was last found to be right, so that a review that was corrected
 * still shows the counts that it had. Snapshots follow corrections, so only a standing review can start from one.
 */
export async function historyBehind(
  source: Queryable,
  review: StoredEntry,
  isStanding: boolean,
): Promise<AccountHistory> {
  const { accountId } = review;
  const known = await readArrivalsBetween(source, accountId, NOTHING_SEEN, await lastConfirmed(source, review));
  const eventsOf = (id: string): BillingEvent[] =>
    known.map(({ event }) => event).filter((event) => event.accountId === id);
  const snapshots = isStanding
    ? await readSnapshotsBefore(source, [{ accountId, affectedOn: firstDayReviewed(review) }], RULES_IN_FORCE)
    : undefined;
  return {
    engine: createEngine(eventsOf(EVERY_ACCOUNT)),
    events: eventsOf(accountId),
    snapshot: snapshots?.get(accountId)?.state,
  };
}
