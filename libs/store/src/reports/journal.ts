import { lastOfMonth, type Month } from '#calendar';
import type { Revenue } from '#documents';
import { oneRow, type Queryable } from '../postgres/database.js';

/**
 * Finds a plan's kind on a day, from the `plan-changed` entries that were booked by a period, which later postings
 * cannot change. A plan that has been voided keeps its last kind, so that its reversals go where its charges went.
 */
export const planKindOf = ({
  accountId,
  planId,
  date,
  period,
}: Record<'accountId' | 'planId' | 'date' | 'period', string>): string =>
  `(SELECT details->>'plan' FROM (SELECT * FROM ledger WHERE kind = 'plan-changed' AND account_id = ${accountId} OFFSET 0) change
    WHERE plan_id = ${planId} AND period <= ${period} AND reverses IS NULL
    ORDER BY date > ${date}, EXISTS (SELECT FROM ledger reversal WHERE reversal.account_id = change.account_id
      AND reversal.reverses = change.sequence AND reversal.period <= ${period}), date DESC, sequence DESC LIMIT 1)`;

/** Sums a period's money by account, kind of entry, and the kind that the plan had at the end of the entry's month. */
export function readRevenues(source: Queryable, period: Month, accounts?: readonly string[]): Promise<Revenue[]> {
  const monthEnd = "(booked.month || '-01')::date + interval '1 month - 1 day'";
  const kind = planKindOf({ accountId: 'booked.account_id', planId: 'booked."planId"', date: monthEnd, period: '$1' });
  return source.rows(
    `SELECT account_id AS "accountId", kind COLLATE "C",
       CASE WHEN "planId" IS NULL THEN 'month-to-month' ELSE coalesce(${kind}, 'unknown-plan') END COLLATE "C" AS plan,
       round(sum(amount), 2) AS amount
     FROM (SELECT account_id, month, kind, "planId", amount
           FROM postings, json_to_recordset(totals) AS part(kind text, "planId" text, amount numeric)
           WHERE period = $1 AND ($2::text[] IS NULL OR account_id = ANY($2)) AND amount IS NOT NULL) booked
     GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
    [period, accounts],
  );
}

/** Whether nothing more can be booked in a period. Without a general close, an account that is still to come could be. */
export async function isPeriodFinal(source: Queryable, period: Month, accounts?: readonly string[]): Promise<boolean> {
  const { isFinal } = await oneRow<{ isFinal: boolean | null }>(
    source,
    `SELECT count(*) FILTER (WHERE closed_through IS NULL OR closed_through < $1) = 0
       AND (count(*) = cardinality($2::text[]) OR (SELECT closed_through >= $1 FROM event_heads WHERE account_id = '*'))
       AS "isFinal"
     FROM ledger_heads WHERE account_id <> '*' AND ($2::text[] IS NULL OR account_id = ANY($2))`,
    [lastOfMonth(`${period}-01`), accounts],
  );
  return isFinal === true;
}
