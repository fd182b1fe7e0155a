import { oneRow, type Queryable } from './database.js';

/** The work that is recorded and not yet done, across all processes. */
export interface Backlog {
  readonly waitingAccounts: number;
  /** Those of the waiting accounts whose last attempt failed. */
  readonly failedAccounts: number;
  readonly unpublishedEntries: number;
}

export function readBacklog(source: Queryable): Promise<Backlog> {
  return oneRow(
    source,
    `SELECT count(*) AS "waitingAccounts", count(retry_at) AS "failedAccounts",
       (SELECT coalesce(sum(last_sequence - CASE WHEN postings.position = sent.position THEN sent.sequence
                                                 ELSE first_sequence - 1 END), 0)::bigint
        FROM outbox_cursor sent JOIN postings ON postings.position >= sent.position) AS "unpublishedEntries"
     FROM waiting_accounts`,
  );
}
