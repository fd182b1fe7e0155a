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
  { after, limit }: { after: string; limit: number },
): Promise<AccountSummary[]> {
  return source.rows(
    `SELECT account_id AS "accountId", head.closed_through AS "closedThrough", event_count AS events,
       head.sequence AS entries, circuits, plans
     FROM ledger_heads head JOIN event_heads USING (account_id)
     WHERE account_id > $1 ORDER BY account_id LIMIT $2`,
    [after, limit],
  );
}
