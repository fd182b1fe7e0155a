/** Finds and mends the heads that disagree with the append-only tables. */
import { EVERY_ACCOUNT } from '#contract';
import { LOG_ENDS, mendEventHeads } from '../event-log/event-heads.js';
import type { Queryable, Session } from '../postgres/database.js';
import { lockLedgerHeads } from './ledger-heads.js';
import { LEDGER_ENDS } from './progress.js';
import { queueForSettling } from './settling-queue.js';

/** Finds the accounts that have a log, and lack one of their heads. The recursion skips from account to account. */
export async function readHeadlessAccounts(source: Queryable, accounts?: readonly string[]): Promise<string[]> {
  const rows = await source.rows<{ id: string }>(
    `WITH RECURSIVE every(id) AS (
       SELECT min(account_id) FROM events WHERE $1::text[] IS NULL
       UNION ALL SELECT (SELECT min(account_id) FROM events WHERE account_id > every.id) FROM every WHERE id IS NOT NULL),
     logged AS (
       SELECT id FROM every WHERE id IS NOT NULL UNION SELECT '*'
       UNION SELECT named FROM unnest($1::text[]) named WHERE EXISTS (SELECT FROM events WHERE account_id = named))
     SELECT id FROM logged WHERE NOT EXISTS (SELECT FROM event_heads WHERE account_id = id)
       OR (id <> '*' AND NOT EXISTS (SELECT FROM ledger_heads WHERE account_id = id)) ORDER BY id`,
    [accounts],
  );
  return rows.map(({ id }) => id);
}

async function restoreMissingHeads(session: Session, accounts?: readonly string[]): Promise<void> {
  const headless = await readHeadlessAccounts(session, accounts);
  if (headless.length === 0) return;
  await session.rows(
    `WITH restored AS (INSERT INTO event_heads (account_id) SELECT unnest($1::text[]) ON CONFLICT DO NOTHING)
     INSERT INTO ledger_heads (account_id) SELECT id FROM unnest($1::text[]) id WHERE id <> '*' ON CONFLICT DO NOTHING`,
    [headless],
  );
  await queueForSettling(session, headless);
}

/** Finds the heads that disagree with the logs, for some accounts or all. The general log's is always looked at. */
export function readDamagedHeads(
  source: Queryable,
  accounts?: readonly string[],
): Promise<{ accountId: string; table: 'event_heads' | 'ledger_heads' }[]> {
  const isDamaged = 'NOT is_head_sound AND ($1::text[] IS NULL OR account_id = ANY($1))';
  return source.rows(
    `SELECT account_id AS "accountId", 'event_heads' AS table FROM ${LOG_ENDS} log WHERE ${isDamaged}
     UNION ALL SELECT account_id, 'ledger_heads' FROM ${LEDGER_ENDS} ledger WHERE ${isDamaged} ORDER BY 1, 2`,
    [accounts && [EVERY_ACCOUNT, ...accounts]],
  );
}

/** Mends the heads that disagree with the logs, and returns their accounts. Sound heads are not locked. */
export async function mendHeads(session: Session, accounts?: readonly string[]): Promise<string[]> {
  await restoreMissingHeads(session, accounts);
  const damaged = [...new Set((await readDamagedHeads(session, accounts)).map(({ accountId }) => accountId))];
  if (damaged.length === 0) return [];
  await session.rows('SELECT FROM event_heads WHERE account_id = ANY($1) ORDER BY account_id FOR UPDATE', [damaged]);
  await mendEventHeads(session, damaged);
  await session.rows(
    `UPDATE ledger_heads head
     SET sequence = due.sequence, hash = due.hash, events_seen = due.events_seen, general_seen = due.general_seen,
       closed_through = due.closed_through, engine_version = due.engine_version, rates_version = due.rates_version,
       plans = CASE WHEN due.engine_version IS NULL THEN '[]' ELSE plans END,
       circuits = CASE WHEN due.engine_version IS NULL THEN 0 ELSE circuits END
     FROM ${LEDGER_ENDS} due WHERE due.account_id = head.account_id AND due.account_id = ANY($1)`,
    [await lockLedgerHeads(session, damaged, 'wait')],
  );
  await queueForSettling(session, damaged);
  return damaged;
}
