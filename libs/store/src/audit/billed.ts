import type { Month, PlainDate } from '#calendar';
import type { EntryKind } from '#contract';
import type { Amount } from '#money';
import type { Queryable } from '../postgres/database.js';

export interface BilledTotal {
  readonly month: Month;
  readonly kind: EntryKind;
  readonly count: number;
  readonly amount: Amount;
}

/** Adds up the entries that stood at a recorded time and are dated up to a day. A reversal counts as minus one. */
export function readBilledTotals(
  source: Queryable,
  accountId: string,
  { on, knownAt }: { on: PlainDate; knownAt: string },
): Promise<BilledTotal[]> {
  return source.rows(
    `SELECT * FROM (
       SELECT left(date::text, 7) AS month, kind, sum(CASE WHEN reverses IS NULL THEN 1 ELSE -1 END) AS count,
         round(coalesce(sum(amount), 0), 2) AS amount
       FROM ledger WHERE account_id = $1 AND date <= $2 AND recorded_at <= $3 GROUP BY 1, 2) totals
     WHERE count <> 0 ORDER BY month, kind`,
    [accountId, on, knownAt],
  );
}
