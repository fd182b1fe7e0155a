/** The accounts that may wait to be settled. A trigger adds each account whose log grows, and `*` stands for all. */
import type { Versions } from '#audit';
import { EVERY_ACCOUNT } from '#contract';
import type { Queryable, Session } from '../postgres/database.js';
import { tryLock } from '../postgres/locks.js';
import { readSelectedIds } from './ledger-heads.js';

/** Beyond this many accounts, it is quicker to read every head than to look each one up. */
const MOST_LOOKED_UP = 5_000;

export const QUEUED_IDS = 'SELECT unnest(account_ids) AS id FROM settling_queue';

/** An account is listed once for each time that it was queued. */
export async function readSettlingQueue(source: Queryable): Promise<string[]> {
  return (await source.rows<{ id: string }>(QUEUED_IDS)).map(({ id }) => id);
}

/** The accounts to look at for some entries of the queue, or undefined for all. */
export function accountsToLookAt(queued: readonly string[]): string[] | undefined {
  const accounts = new Set(queued);
  return accounts.has(EVERY_ACCOUNT) || accounts.size > MOST_LOOKED_UP ? undefined : [...accounts];
}

export async function queueForSettling(source: Queryable, accountIds: readonly string[]): Promise<void> {
  if (accountIds.length > 0) await source.rows('INSERT INTO settling_queue VALUES ($1)', [accountIds]);
}

/**
 * Leaves only the accounts that still wait. The heads are read after the rows are taken, so they show all that those
 * rows told of, and a transaction that commits later leaves a row of its own.
 */
export async function trimSettlingQueue(session: Session, rules: Versions): Promise<void> {
  if (!(await tryLock(session, 'settlingQueue'))) return;
  const taken = await session.rows<{ id: string }>(
    'WITH taken AS (DELETE FROM settling_queue RETURNING account_ids) SELECT DISTINCT unnest(account_ids) AS id FROM taken',
  );
  const accounts = accountsToLookAt(taken.map(({ id }) => id));
  await queueForSettling(session, await readSelectedIds(session, { accounts, which: 'waiting', rules }));
}
