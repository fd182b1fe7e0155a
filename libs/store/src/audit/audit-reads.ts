import pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import {
  BUNDLE_END,
  digestOf,
  EVENT_COLUMNS,
  FIRST_HASH,
  LEDGER_COLUMNS,
  type BundleHeader,
  type Digest,
  type Fault,
} from '#audit';
import { oneRow, type Queryable, type Session } from '../database.js';
import type { Versions } from '../snapshots.js';

const GROUP_ACCOUNTS = 200;
const RECORDED_AT = `to_char(recorded_at, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

/** The general log always comes first. */
export async function readDigest(source: Queryable, accounts?: readonly string[]): Promise<Digest> {
  return digestOf(
    await source.rows(
      `SELECT account_id AS "accountId",
       json_build_object('sequence', own.sequence, 'hash', encode(own.hash, 'hex')) AS events,
       json_build_object('sequence', coalesce(head.sequence, 0), 'hash', coalesce(encode(head.hash, 'hex'), $2)) AS ledger
     FROM event_heads own LEFT JOIN ledger_heads head USING (account_id)
     WHERE $1::text[] IS NULL OR account_id = ANY($1) OR account_id = '*' ORDER BY account_id <> '*', account_id`,
      [accounts, FIRST_HASH],
    ),
  );
}

export async function countWaiting(source: Queryable, accountId?: string): Promise<number> {
  const sql = 'SELECT count(*) FROM waiting_accounts WHERE $1::text IS NULL OR account_id = $1';
  return (await oneRow<{ count: number }>(source, sql, [accountId])).count;
}

async function* copyOut(session: Session, query: string): AsyncGenerator<string> {
  const stream = session.client.query(copyTo(`COPY (${query}) TO STDOUT`)).setEncoding('utf8');
  try {
    yield* stream.iterator({ destroyOnReturn: false }) as AsyncIterable<string>;
  } finally {
    // A COPY that nobody reads would block the connection for good.
    stream.on('error', () => undefined).resume();
  }
}

async function* groupText(session: Session, ids: readonly string[], condition: string): AsyncGenerator<string> {
  const states = await session.rows(
    `SELECT id AS "accountId", coalesce(events_seen, 0) AS "eventsSeen", coalesce(general_seen, 0) AS "generalSeen",
       to_json(ARRAY(SELECT reverses FROM ledger WHERE account_id = id AND reverses IS NOT NULL)) AS reversed
     FROM unnest($1::text[]) id LEFT JOIN ledger_heads ON account_id = id`,
    [ids],
  );
  yield `G\t${JSON.stringify(states)}\n`;
  for (const [tag, table, columns] of [
    ['E', 'events', EVENT_COLUMNS],
    ['L', 'ledger', LEDGER_COLUMNS],
  ] as const) {
    yield* copyOut(
      session,
      `SELECT '${tag}', ${columns.replace('recorded_at', RECORDED_AT)}, encode(hash, 'hex')
       FROM ${table} WHERE ${condition} ORDER BY account_id, sequence`,
    );
  }
}

/** Needs a consistent read. Unless accounts are named, groups are ranges, so that no row lies outside them all. */
export async function* bundleText(
  session: Session,
  versions: Versions,
  accounts?: readonly string[],
  onProgress?: (done: number, total: number) => void,
): AsyncGenerator<string> {
  const digest = await readDigest(session, accounts);
  const header: BundleHeader = {
    format: 'termledger-bundle',
    version: 1,
    ...versions,
    scope: accounts ? [...accounts] : null,
    digest,
  };
  yield `${JSON.stringify(header)}\n`;
  // The planner would gather a group's rows and sort them on disk, at four times the cost of following the primary key.
  await session.rows('SET LOCAL enable_sort = off');
  yield* groupText(session, ['*'], "account_id = '*'");
  const ids = digest.accounts.map(({ accountId }) => accountId).filter((id) => id !== '*');
  for (let at = 0; at === 0 || at < ids.length; at += GROUP_ACCOUNTS) {
    const group = ids.slice(at, at + GROUP_ACCOUNTS);
    const next = ids[at + GROUP_ACCOUNTS];
    const conditions = ["account_id <> '*'", `account_id > ${pg.escapeLiteral(ids[at - 1] ?? '')}`];
    if (next !== undefined) conditions.push(`account_id <= ${pg.escapeLiteral(group.at(-1) ?? '')}`);
    if (accounts) conditions.push(`account_id = ANY(ARRAY[${group.map(pg.escapeLiteral).join()}]::text[])`);
    yield* groupText(session, group, conditions.join(' AND '));
    onProgress?.(at + group.length, ids.length);
  }
  yield `${BUNDLE_END}\n`;
}

/** Per account, the first entry that the postings skip, cover twice or total wrongly. */
export function readPostingFaults(source: Queryable, accounts?: readonly string[]): Promise<Fault[]> {
  return source.rows(
    `WITH runs AS (
       SELECT *, lag(last_sequence, 1, 0::bigint) OVER (PARTITION BY account_id ORDER BY first_sequence) + 1 AS expected
       FROM postings WHERE $1::text[] IS NULL OR account_id = ANY($1))
     SELECT account_id AS "accountId", 'ledger' AS table, min(sequence) AS sequence, 'disagrees with the postings' AS reason FROM (
       SELECT account_id, expected AS sequence FROM runs WHERE first_sequence <> expected OR
         ARRAY(SELECT (kind, plan_id, left(date::text, 7), period, count(*), sum(amount))::text FROM ledger
               WHERE account_id = runs.account_id AND sequence BETWEEN first_sequence AND last_sequence
               GROUP BY kind, plan_id, left(date::text, 7), period ORDER BY 1) <>
         ARRAY(SELECT (kind, "planId", month, period, count, amount)::text
               FROM json_to_recordset(totals) total(kind text, "planId" text, count bigint, amount numeric) ORDER BY 1)
       UNION ALL
       SELECT account_id, least(sequence, coalesce(last, 0)) + 1 FROM ledger_heads
         LEFT JOIN (SELECT account_id, max(last_sequence) AS last FROM runs GROUP BY 1) ends USING (account_id)
       WHERE ($1::text[] IS NULL OR account_id = ANY($1)) AND sequence <> coalesce(last, 0)
     ) faults GROUP BY account_id ORDER BY account_id`,
    [accounts],
  );
}
