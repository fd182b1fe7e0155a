import { oneRow, type Queryable } from '../postgres/database.js';
import { QUEUED_IDS } from '../settling/settling-queue.js';

/** The work that is recorded and not yet done, across all processes. */
export interface Backlog {
  readonly waitingAccounts: number;
  /** Those of the waiting accounts whose last attempt failed. */
  readonly failedAccounts: number;
  /** The accounts whose closed days new rules would change. */
  readonly restatements: number;
  readonly openHolds: number;
  readonly unpublishedEntries: number;
}

/** Only a queued account can wait, so the heads of the others are not read, unless `*` is queued. */
const WAITING = `WITH queued AS MATERIALIZED (SELECT DISTINCT id FROM (${QUEUED_IDS}) entries)
  SELECT retry_at FROM waiting_accounts WHERE EXISTS (SELECT FROM queued WHERE id = '*')
  UNION ALL
  SELECT retry_at FROM queued, LATERAL (SELECT retry_at FROM waiting_accounts WHERE account_id = id OFFSET 0) one
  WHERE NOT EXISTS (SELECT FROM queued WHERE id = '*')`;

export function readBacklog(source: Queryable): Promise<Omit<Backlog, 'unpublishedEntries'>> {
  return oneRow(
    source,
    `SELECT count(*) AS "waitingAccounts", count(retry_at) AS "failedAccounts",
       (SELECT count(*) FROM ledger_heads WHERE restatement IS NOT NULL) AS restatements,
       (SELECT count(*) FROM held_events) - (SELECT count(*) FROM hold_decisions) AS "openHolds"
     FROM (${WAITING}) waiting`,
  );
}

/** This changes whenever entries are posted or published. */
export async function readOutboxMark(source: Queryable): Promise<string> {
  const sql = `SELECT concat_ws(' ', (SELECT max(position) FROM postings), string_agg(sent::text, ' ' ORDER BY sent::text)) AS mark
    FROM outbox_cursor sent`;
  return (await oneRow<{ mark: string }>(source, sql)).mark;
}

export async function countUnpublishedEntries(source: Queryable): Promise<number> {
  const sql = `SELECT coalesce(sum(last_sequence - CASE WHEN postings.position = sent.position THEN sent.sequence
                                                   ELSE first_sequence - 1 END), 0)::bigint AS count
    FROM outbox_cursor sent JOIN postings ON postings.position >= sent.position`;
  return (await oneRow<{ count: number }>(source, sql)).count;
}
