/** The entries that match a filter, in one account's ledger or in the feed. */
import type { StoredEntry } from '#contract';
import type { Queryable } from '../postgres/database.js';
import { readRuns, type Run } from './entries.js';
import type { FeedCursor } from './feed.js';

export type LedgerFilter = Partial<Record<'period' | 'kind' | 'planId' | 'circuitId', string>>;
export type FeedFilter = LedgerFilter & { readonly accounts?: readonly string[] };

// Both conditions take the filter as $3 period, $4 kind, $5 plan and $6 circuit.
const POSTING_MATCHES = `($3::text IS NULL OR period = $3)
  AND EXISTS (SELECT FROM json_to_recordset(totals) AS part(kind text, "planId" text)
    WHERE ($4::text IS NULL OR kind = $4) AND ($5::text IS NULL OR "planId" = $5))`;
const ENTRY_MATCHES = `($4::text IS NULL OR kind = $4) AND ($5::text IS NULL OR plan_id = $5)
  AND ($6::text IS NULL OR circuit_id = $6)`;

/** One account's entries that match. The postings index rules out whole runs before the ledger is read. */
export async function readMatchingEntries(
  source: Queryable,
  accountId: string,
  { after, limit, period, kind, planId, circuitId }: LedgerFilter & { after: number; limit: number },
): Promise<StoredEntry[]> {
  const runs = await source.rows<Run & { period: string }>(
    `SELECT account_id AS "accountId", greatest(first_sequence, $2::bigint + 1) AS first, last_sequence AS last, period
     FROM postings WHERE account_id = $1 AND last_sequence > $2 AND ${POSTING_MATCHES}
     ORDER BY first_sequence`,
    [accountId, after, period, kind, planId],
  );
  const found: Run[] = [];
  for (const run of runs) {
    if (found.length === limit) break;
    const matches = await source.rows<Run>(
      `SELECT account_id AS "accountId", sequence AS first, sequence AS last FROM ledger
       WHERE account_id = $1 AND sequence BETWEEN $2 AND $3 AND ($6::text IS NULL OR period = $8) AND ${ENTRY_MATCHES}
       ORDER BY sequence LIMIT $7`,
      [accountId, run.first, run.last, kind, planId, circuitId, limit - found.length, run.period],
    );
    found.push(...matches);
  }
  return readRuns(source, found);
}

/** The feed's entries that match. A short page moves the cursor to the feed's end, so nothing is searched twice. */
export async function readMatchingFeed(
  source: Queryable,
  { after, limit, period, kind, planId, circuitId, accounts }: FeedFilter & { after: FeedCursor; limit: number },
): Promise<{ entries: StoredEntry[]; next: FeedCursor }> {
  // Every lower position is committed already, so the search below misses nothing up to this one.
  // It is a posting of `accounts`, since the cursor would otherwise show the length of another's ledger.
  const [end] = await source.rows<FeedCursor>(
    `SELECT position, last_sequence AS sequence FROM postings
     WHERE position >= $1 AND ($2::text[] IS NULL OR account_id = ANY($2)) ORDER BY position DESC LIMIT 1`,
    [after.position, accounts],
  );
  if (!end) return { entries: [], next: after };
  const found = await source.rows<Run & FeedCursor>(
    `SELECT position, sequence, account_id AS "accountId", sequence AS first, sequence AS last
     FROM (SELECT position, account_id, period, last_sequence,
         greatest(first_sequence, CASE WHEN position = $1 THEN $2::bigint + 1 END) AS first
       FROM postings WHERE position BETWEEN $1 AND $7 AND ($8::text[] IS NULL OR account_id = ANY($8))
         AND ${POSTING_MATCHES} ORDER BY position) posting,
       LATERAL (SELECT sequence FROM ledger
         WHERE account_id = posting.account_id AND sequence BETWEEN first AND last_sequence
           AND ($6::text IS NULL OR period = posting.period) AND ${ENTRY_MATCHES}
         ORDER BY sequence LIMIT $9) entry
     ORDER BY position, sequence LIMIT $9`,
    [after.position, after.sequence, period, kind, planId, circuitId, end.position, accounts, limit],
  );
  const { position, sequence } = found[limit - 1] ?? end;
  return { entries: await readRuns(source, found), next: { position, sequence } };
}

/** The entries that match, newest first. With no `before`, the page starts at the last one posted. */
export async function readNewestEntries(
  source: Queryable,
  { before, limit, period, kind, planId, circuitId, accounts }: FeedFilter & { before?: FeedCursor; limit: number },
): Promise<{ entries: StoredEntry[]; next?: FeedCursor }> {
  const found = await source.rows<Run & FeedCursor>(
    `SELECT position, sequence, account_id AS "accountId", sequence AS first, sequence AS last
     FROM (SELECT position, account_id, period, first_sequence,
         least(last_sequence, CASE WHEN position = $1::bigint THEN $2::bigint - 1 END) AS last
       FROM postings WHERE ($1 IS NULL OR position <= $1) AND ($7::text[] IS NULL OR account_id = ANY($7))
         AND ${POSTING_MATCHES} ORDER BY position DESC) posting,
       LATERAL (SELECT sequence FROM ledger
         WHERE account_id = posting.account_id AND sequence BETWEEN first_sequence AND last
           AND ($6::text IS NULL OR period = posting.period) AND ${ENTRY_MATCHES}
         ORDER BY sequence DESC LIMIT $8) entry
     ORDER BY position DESC, sequence DESC LIMIT $8`,
    [before?.position, before?.sequence, period, kind, planId, circuitId, accounts, limit],
  );
  return { entries: await readRuns(source, found), next: found.at(-1) ?? before };
}
