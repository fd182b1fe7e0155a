import { postingFault, type Fault, type StoredPosting } from '#audit';
import type { Queryable } from '../postgres/database.js';

/** Reads the postings of some accounts, in the order in which a check of their ledgers meets them. */
export async function readPostingsOf(
  source: Queryable,
  accountIds: readonly string[],
): Promise<Map<string, StoredPosting[]>> {
  const rows = await source.rows<StoredPosting & { accountId: string }>(
    `SELECT account_id AS "accountId", first_sequence AS first, last_sequence AS last, month, period, totals
     FROM postings WHERE account_id = ANY($1) ORDER BY first_sequence`,
    [accountIds],
  );
  const postings = new Map(accountIds.map((id): [string, StoredPosting[]] => [id, []]));
  for (const row of rows) postings.get(row.accountId)?.push(row);
  return postings;
}

/** Finds the postings whose account is gone, which no check of an account meets. */
export async function readStrayPostings(source: Queryable, accounts?: readonly string[]): Promise<Fault[]> {
  const rows = await source.rows<{ id: string }>(
    `SELECT DISTINCT account_id AS id FROM postings WHERE ($1::text[] IS NULL OR account_id = ANY($1))
       AND NOT EXISTS (SELECT FROM event_heads WHERE account_id = postings.account_id) ORDER BY 1`,
    [accounts],
  );
  return rows.map(({ id }) => postingFault(id, 1));
}
