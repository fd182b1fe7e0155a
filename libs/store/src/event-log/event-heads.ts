/** The head of a log is a lock and a copy of the log's end. The log itself decides where the two disagree. */
import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT } from '#contract';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable, type Session } from '../postgres/database.js';
import { lock } from '../postgres/locks.js';

export interface EventHead {
  readonly accountId: string;
  sequence: number;
  hash: string;
  eventCount: number;
  closedThrough: PlainDate | null;
}

export const NO_HASH = "decode(repeat('0', 64), 'hex')";

const endsOf = (heads: string): string => `(
  SELECT head.account_id, due.*,
    (head.sequence, head.hash, head.event_count, head.closed_through) IS NOT DISTINCT FROM
      (due.sequence, due.hash, due.event_count, due.closed_through) AS is_head_sound
  FROM (SELECT * FROM ${heads}) head
    LEFT JOIN LATERAL (SELECT sequence, hash FROM events WHERE account_id = head.account_id
                       ORDER BY sequence DESC LIMIT 1) last ON true,
    LATERAL (SELECT count(*), max(effective_on) AS through FROM events
             WHERE account_id = head.account_id AND id IS NULL) closes,
    LATERAL (SELECT coalesce(last.sequence, 0) AS sequence, coalesce(last.hash, ${NO_HASH}) AS hash,
               coalesce(last.sequence, 0) - closes.count AS event_count, closes.through AS closed_through) due)`;

/** For each row of `event_heads`: what it should hold, and whether it does. */
export const LOG_ENDS = endsOf('event_heads');

const HEAD_FIELDS = `head.account_id AS "accountId", head.sequence, encode(head.hash, 'hex') AS hash,
  head.event_count AS "eventCount", head.closed_through AS "closedThrough"`;

/** Reads the end of the general log from the log itself. */
export function readGeneralHead(source: Queryable): Promise<EventHead & { isHeadSound: boolean }> {
  return oneRow(
    source,
    `SELECT ${HEAD_FIELDS}, is_head_sound AS "isHeadSound"
     FROM ${endsOf("(VALUES ('*')) general(account_id) LEFT JOIN event_heads stored USING (account_id)")} head`,
  );
}

/** Reads the earliest and the latest closing date among some accounts. The general one holds for each of them. */
export function readClosingDates(
  source: Queryable,
  accounts?: readonly string[],
): Promise<Record<'closedThrough' | 'furthest', PlainDate | null>> {
  return oneRow(
    source,
    `SELECT greatest(general, earliest) AS "closedThrough", greatest(general, latest) AS furthest
     FROM (SELECT max(closed_through) AS general FROM event_heads WHERE account_id = '*') everyone,
       (SELECT CASE WHEN count(*) = count(closed_through) THEN min(closed_through) END AS earliest,
          max(closed_through) AS latest
        FROM event_heads WHERE account_id <> '*' AND ($1::text[] IS NULL OR account_id = ANY($1))) own`,
    [accounts],
  );
}

/** Sets locked heads to what their logs say, and returns them. */
export function mendEventHeads(session: Session, accountIds: readonly string[]): Promise<EventHead[]> {
  return session.rows(
    `UPDATE event_heads head
     SET sequence = log.sequence, hash = log.hash, event_count = log.event_count, closed_through = log.closed_through
     FROM ${LOG_ENDS} log WHERE log.account_id = head.account_id AND log.account_id = ANY($1) RETURNING ${HEAD_FIELDS}`,
    [accountIds],
  );
}

/**
 * Locks the heads in sorted order, so that two intakes cannot deadlock, and opens the accounts that are new. A head
 * that is not the end of its log is mended first, because a row chained to it would be wrong for good.
 */
export async function lockEventHeads(session: Session, accountIds: Iterable<string>): Promise<Map<string, EventHead>> {
  const locked = await session.rows<EventHead & { isAtEnd: boolean }>(
    `INSERT INTO event_heads AS head (account_id) SELECT id FROM unnest($1::text[]) id ORDER BY id COLLATE "C"
     ON CONFLICT (account_id) DO UPDATE SET sequence = head.sequence
     RETURNING ${HEAD_FIELDS}, coalesce(
       (SELECT sequence = head.sequence AND hash = head.hash FROM events WHERE account_id = head.account_id
        ORDER BY sequence DESC LIMIT 1),
       head.sequence = 0 AND head.hash = ${NO_HASH}) AS "isAtEnd"`,
    [[...new Set(accountIds)]],
  );
  // A statement that waited for its lock cannot see the rows that were added meanwhile, so it doubts those heads too.
  const doubted = locked.filter(({ isAtEnd }) => !isAtEnd).map(({ accountId }) => accountId);
  const mended = doubted.length === 0 ? [] : await mendEventHeads(session, doubted);
  const heads = new Map([...locked, ...mended].map((head): [string, EventHead] => [head.accountId, head]));
  // Only new accounts are inserted, because even DO NOTHING would wait for a settlement that has updated the row.
  const opened = [...heads.values()].filter((head) => head.sequence === 0 && head.accountId !== EVERY_ACCOUNT);
  if (opened.length > 0) {
    await session.rows(
      `INSERT INTO ledger_heads (account_id, closed_through)
       SELECT unnest($1::text[]), closed_through FROM event_heads WHERE account_id = '*' ON CONFLICT DO NOTHING`,
      columnsOf(opened, 'accountId'),
    );
  }
  return heads;
}

/** Adds up the lengths of some logs, or of all. Logs only grow, so an equal sum means that nothing has been recorded. */
export async function readLogsLength(source: Queryable, accounts?: readonly string[]): Promise<number> {
  const sql =
    'SELECT sum(sequence)::bigint AS length FROM event_heads ' +
    "WHERE $1::text[] IS NULL OR account_id = ANY($1) OR account_id = '*'";
  return (await oneRow<{ length: number }>(source, sql, [accounts])).length;
}

/** Keeps intake and other closes waiting until the transaction ends. */
export const pauseIntake = (session: Session): Promise<void> => lock(session, 'generalClose');
