import type { PlainDate } from '#calendar';
import type { PlanView } from '#engine';
import type { Queryable } from './database.js';

/** `circuits` and `plans` are as of `closedThrough`. */
export interface AccountSummary {
  readonly accountId: string;
  readonly closedThrough: PlainDate | null;
  readonly events: number;
  readonly entries: number;
  readonly circuits: number;
  readonly plans: PlanView[];
}

export function readAccounts(
  source: Queryable,
  {
    after,
    limit,
    prefix = '',
    accounts,
  }: { after: string; limit: number; prefix?: string; accounts?: readonly string[] },
): Promise<AccountSummary[]> {
  return source.rows(
    `SELECT account_id AS "accountId", head.closed_through AS "closedThrough", event_count AS events,
       head.sequence AS entries, circuits, plans
     FROM ledger_heads head JOIN event_heads USING (account_id)
     WHERE account_id > $1 AND starts_with(account_id, $3) AND ($4::text[] IS NULL OR account_id = ANY($4))
     ORDER BY account_id LIMIT $2`,
    [after, limit, prefix, accounts],
  );
}
