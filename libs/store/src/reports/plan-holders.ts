/** Stored plans stand as of the closing date. These queries say which accounts must be folded to know another day. */
import type { PlainDate } from '#calendar';
import type { PlanView } from '#contract';
import type { Queryable } from '../postgres/database.js';

export interface PlanHolder {
  readonly accountId: string;
  readonly closedThrough: PlainDate | null;
}

const HOLDER = 'account_id AS "accountId", closed_through AS "closedThrough"';
const IN_SCOPE = '($1::text[] IS NULL OR account_id = ANY($1))';
const HAS_PLANS = "head.plans::text <> '[]'";
const OF_A_PLAN = "type ~ '^(plan|term|commitment|notice)[.]'";

const hasRunningPlan = (condition: string): string => `EXISTS (SELECT FROM json_to_recordset(head.plans)
  held(status text, "termEnd" date, "nextReviewOn" date, "windowEndsOn" date, "graceEndsOn" date)
  WHERE status <> 'ended' AND (${condition}))`;

const hasEvent = (condition: string, log = 'head.account_id'): string =>
  `EXISTS (SELECT FROM events WHERE account_id = ${log} AND id IS NOT NULL AND ${condition} OFFSET 0)`;

const hasOpenDayEvent = (condition: string): string =>
  hasEvent(`effective_on > coalesce(head.closed_through, '-infinity') AND effective_on <= $2::date AND ${condition}`);

const CHANGES_CLOSED_DAYS = "(cancels_others OR (effective_on <= head.closed_through AND type <> 'account.described'))";

// This is worked out once for the query, and spares most accounts a look at the general log.
const LAST_GENERAL_EVENT = "(SELECT max(sequence) FROM events WHERE account_id = '*' AND id IS NOT NULL)";

/** Events that the stored plans do not reflect may have changed the plans' dates by the day $2. */
const PLANS_MAY_DIFFER = `(${hasOpenDayEvent(OF_A_PLAN)}
  OR ${hasEvent(`sequence > head.events_seen AND (${OF_A_PLAN} OR ${CHANGES_CLOSED_DAYS})`)}
  OR (head.general_seen < ${LAST_GENERAL_EVENT} AND ${HAS_PLANS}
    AND ${hasEvent(`sequence > head.general_seen AND ${CHANGES_CLOSED_DAYS}`, "'*'")}))`;

/**
 * The day $2 is the closing date, so a deadline that ends on it is gone from the stored plans. A term or a grace period
 * leaves an entry when it ends. A window ends 30 days after its review, or after a notice that took up to 180 days.
 */
const DEADLINE_MAY_HAVE_PASSED = `(head.closed_through = $2::date AND ${HAS_PLANS} AND (
  EXISTS (SELECT FROM ledger WHERE account_id = head.account_id
    AND kind IN ('annual-review', 'plan-changed', 'notice') AND date IN ($2::date, $2::date - 30) OFFSET 0)
  OR ${hasEvent("effective_on >= $2::date - 210 AND type = 'notice.received'")}))`;

/** Finds the accounts that can have a deadline which stands on the day `on` and ends by `until`. `length` is their log's. */
export function readAccountsNearDeadlines(
  source: Queryable,
  accounts: readonly string[] | undefined,
  { on, until }: { on: PlainDate; until: PlainDate },
): Promise<(PlanHolder & { hasFailed: boolean; length: number })[]> {
  const isNear = `"nextReviewOn" <= $2::date OR "windowEndsOn" <= $3::date OR "graceEndsOn" <= $3::date
    OR (status = 'active' AND "termEnd" <= $3::date)`;
  return source.rows(
    `SELECT ${HOLDER}, failure IS NOT NULL AS "hasFailed",
       coalesce((SELECT sequence FROM event_heads WHERE account_id = head.account_id), 0) AS length
     FROM ledger_heads head
     WHERE ${IN_SCOPE} AND (${hasRunningPlan(isNear)} OR ${PLANS_MAY_DIFFER} OR ${DEADLINE_MAY_HAVE_PASSED})
     ORDER BY account_id`,
    [accounts, on, until],
  );
}

/** Finds the accounts that can have a plan on a day. `plans` is null where the stored ones may not hold for that day. */
export function readPlanHolders(
  source: Queryable,
  accounts: readonly string[] | undefined,
  on: PlainDate,
): Promise<(PlanHolder & { plans: PlanView[] | null })[]> {
  const hasMovedOn = `least("nextReviewOn", "windowEndsOn", "graceEndsOn") <= $2::date
    OR (status = 'active' AND "termEnd" <= $2::date)`;
  return source.rows(
    `SELECT ${HOLDER}, CASE WHEN NOT stored.is_outdated THEN plans END AS plans
     FROM ledger_heads head,
       LATERAL (SELECT coalesce(${hasRunningPlan(hasMovedOn)} OR ${PLANS_MAY_DIFFER}
         OR (${HAS_PLANS} AND (head.closed_through > $2::date OR ${hasOpenDayEvent('true')})), false) AS is_outdated OFFSET 0) stored
     WHERE ${IN_SCOPE} AND (${HAS_PLANS} OR stored.is_outdated) ORDER BY account_id`,
    [accounts, on],
  );
}
