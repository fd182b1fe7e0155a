/** Which accounts' stored findings are up to date, and which wait to be worked out again. */
import type { PlainDate } from '#calendar';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable, type Session } from '../postgres/database.js';
import { tryLock } from '../postgres/locks.js';
import type { LogLength } from './whole-logs.js';

/** All that findings depend on, besides an account's own log. */
export interface FindingStamp {
  readonly basis: string;
  readonly moment: string;
}

export interface FindingCheck {
  readonly accountId: string;
  readonly eventsSeen: number;
  readonly basis: string;
  /** This is null if no later day or close can change the account's findings. */
  readonly moment: string | null;
  /** The findings are stale once the general closing date reaches this day, which may need a letter. */
  readonly staleAtClose: PlainDate | null;
  readonly look: string;
}

export const CHECKED_HEADS = 'event_heads own LEFT JOIN finding_checks checked USING (account_id)';

/** This takes the basis as $1 and the moment as $2. */
export const IS_FRESH = `coalesce(checked.events_seen = own.sequence AND checked.basis = $1
  AND coalesce(checked.moment, $2) = $2
  AND coalesce(checked.stale_at_close > (SELECT closed_through FROM event_heads WHERE account_id = '*'), true), false)`;

/** Lists the accounts whose stored findings cannot be trusted, in order of id. `*` may be one of them. */
export function readStaleAccounts(
  source: Queryable,
  { basis, moment }: FindingStamp,
  accounts?: readonly string[],
): Promise<LogLength[]> {
  return source.rows(
    `SELECT account_id AS "accountId", own.sequence AS length FROM ${CHECKED_HEADS}
     WHERE ($3::text[] IS NULL OR account_id = ANY($3)) AND NOT ${IS_FRESH} ORDER BY account_id`,
    [basis, moment, accounts],
  );
}

export async function saveFindingChecks(session: Session, checks: readonly FindingCheck[]): Promise<void> {
  await session.rows(
    `INSERT INTO finding_checks (account_id, events_seen, basis, moment, look, stale_at_close)
     SELECT * FROM unnest($1::text[], $2::bigint[], $3::text[], $4::text[], $5::text[], $6::date[])
     ON CONFLICT (account_id) DO UPDATE
     SET (events_seen, basis, moment, look, stale_at_close)
       = (excluded.events_seen, excluded.basis, excluded.moment, excluded.look, excluded.stale_at_close)`,
    columnsOf(checks, 'accountId', 'eventsSeen', 'basis', 'moment', 'look', 'staleAtClose'),
  );
}

export async function readAccountsWithLooks(source: Queryable, looks: readonly string[]): Promise<string[]> {
  const rows = await source.rows<{ id: string }>('SELECT account_id AS id FROM finding_checks WHERE look = ANY($1)', [
    looks,
  ]);
  return rows.map(({ id }) => id);
}

/** Lists the accounts that have no stored look yet. */
export async function readUncheckedAccounts(source: Queryable): Promise<string[]> {
  const sql = `SELECT account_id AS id FROM ${CHECKED_HEADS} WHERE checked.account_id IS NULL`;
  return (await source.rows<{ id: string }>(sql)).map(({ id }) => id);
}

/** Lists the stored looks that several accounts have. */
export async function readSharedLooks(source: Queryable): Promise<string[]> {
  const rows = await source.rows<{ look: string }>('SELECT look FROM finding_checks GROUP BY look HAVING count(*) > 1');
  return rows.map(({ look }) => look);
}

/** Only one process writes the projection at a time, because a finding can be about several accounts. */
export const tryToLockFindings = (session: Session): Promise<boolean> => tryLock(session, 'findings');

export interface Activity {
  /** The last position in the queue of accounts to check, or 0 if it is empty. */
  readonly queued: number;
  /** The last position among the postings. */
  readonly posted: number;
  readonly generalLength: number;
}

/** This costs three index look-ups however large the book is, so an idle worker can ask it every second. */
export function readActivity(source: Queryable): Promise<Activity> {
  return oneRow(
    source,
    `SELECT (SELECT coalesce(max(position), 0) FROM finding_queue) AS queued,
       (SELECT coalesce(max(position), 0) FROM postings) AS posted,
       (SELECT coalesce(max(sequence), 0) FROM events WHERE account_id = '*') AS "generalLength"`,
  );
}

export interface QueueFront {
  /** The first position that was taken. */
  readonly position: number;
  /** The accounts, longest waiting first. */
  readonly accountIds: string[];
}

/**
 * Takes rows off the front of the queue, until they name about `limit` accounts. Call this before the logs are read.
 * An event that commits later then leaves its account in the queue.
 */
export async function takeQueuedAccounts(session: Session, limit: number): Promise<QueueFront> {
  const rows = await session.rows<{ position: number; ids: string[] }>(
    `WITH front AS (
       SELECT position, sum(cardinality(account_ids)) OVER (ORDER BY position) - cardinality(account_ids) AS before
       FROM (SELECT * FROM finding_queue ORDER BY position LIMIT $1) first),
     taken AS (
       DELETE FROM finding_queue WHERE position = ANY(ARRAY(SELECT position FROM front WHERE before < $1)) RETURNING *)
     SELECT position, account_ids AS ids FROM taken ORDER BY position`,
    [limit],
  );
  return { position: rows[0]?.position ?? 0, accountIds: [...new Set(rows.flatMap(({ ids }) => ids))] };
}

/** Puts accounts that were taken, and not checked, back at the front of the queue. */
export async function requeueAccounts(session: Session, { position, accountIds }: QueueFront): Promise<void> {
  if (accountIds.length === 0) return;
  await session.rows('INSERT INTO finding_queue OVERRIDING SYSTEM VALUE VALUES ($1, $2)', [position, accountIds]);
}
