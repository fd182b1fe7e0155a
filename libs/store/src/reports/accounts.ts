import type { PlainDate } from '#calendar';
import type { PlanView } from '#engine';
import { readDescriptions } from '../event-log/descriptions.js';
import type { Queryable } from '../postgres/database.js';

/** `circuits` and `plans` are as of `closedThrough`. */
export interface AccountFigures {
  readonly accountId: string;
  readonly closedThrough: PlainDate | null;
  readonly events: number;
  readonly entries: number;
  readonly circuits: number;
  readonly plans: PlanView[];
}

export interface AccountSummary extends AccountFigures {
  readonly name: string | null;
  readonly ban: string | null;
}

export function readAccounts(
  source: Queryable,
  {
    after,
    limit,
    prefix = '',
    accounts,
  }: { after: string; limit: number; prefix?: string; accounts?: readonly string[] },
): Promise<AccountFigures[]> {
  return source.rows(
    `SELECT account_id AS "accountId", head.closed_through AS "closedThrough", event_count AS events,
       head.sequence AS entries, circuits, plans
     FROM ledger_heads head JOIN event_heads USING (account_id)
     WHERE account_id > $1 AND starts_with(account_id, $3) AND ($4::text[] IS NULL OR account_id = ANY($4))
     ORDER BY account_id LIMIT $2`,
    [after, limit, prefix, accounts],
  );
}

/** Adds the name and the billing account number that each account has on a day. */
export async function withNames<Account extends { readonly accountId: string }>(
  source: Queryable,
  accounts: readonly Account[],
  on: PlainDate,
): Promise<(Account & Pick<AccountSummary, 'name' | 'ban'>)[]> {
  const ids = accounts.map(({ accountId }) => accountId);
  const descriptions = await readDescriptions(source, ids, { on });
  return accounts.map((account) => {
    const { name = null, ban = null } = descriptions.get(account.accountId) ?? {};
    return { ...account, name, ban };
  });
}

export async function readAccountIds(source: Queryable, accounts?: readonly string[]): Promise<string[]> {
  const rows = await source.rows<{ id: string }>(
    'SELECT account_id AS id FROM ledger_heads WHERE $1::text[] IS NULL OR account_id = ANY($1) ORDER BY account_id',
    [accounts],
  );
  return rows.map(({ id }) => id);
}
