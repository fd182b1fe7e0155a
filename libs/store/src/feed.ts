/** Reading the ledger in order: one account's, all accounts', and the outbox. */
import { entryId, type StoredEntry } from '#contract';
import { columnsOf } from './copy.js';
import type { Database, Queryable } from './database.js';

/** The last entry read: its posting, and its sequence in that posting's account. */
export interface FeedCursor {
  readonly position: number;
  readonly sequence: number;
}

interface Run {
  readonly accountId: string;
  readonly first: number;
  readonly last: number;
}

type EntryRow = Omit<StoredEntry, 'id' | 'reverses' | 'replaces'> & Record<'reverses' | 'replaces', number | null>;

async function readRuns(source: Queryable, runs: readonly Run[]): Promise<StoredEntry[]> {
  if (runs.length === 0) return [];
  const rows = await source.rows<EntryRow>(
    `SELECT account_id AS "accountId", sequence, date, period, plan_id AS "planId", circuit_id AS "circuitId",
       event_id AS "eventId", reverses, replaces, kind, amount, clause, working, details, readings,
       recorded_at AS "recordedAt", encode(hash, 'hex') AS hash
     FROM unnest($1::text[], $2::bigint[], $3::bigint[]) WITH ORDINALITY run(id, first, last, nth),
       LATERAL (SELECT * FROM ledger WHERE account_id = run.id AND sequence BETWEEN first AND last OFFSET 0) entry
     ORDER BY nth, sequence`,
    columnsOf(runs, 'accountId', 'first', 'last'),
  );
  return rows.map((row) => ({
    id: entryId(row.accountId, row.sequence),
    ...row,
    reverses: row.reverses === null ? null : entryId(row.accountId, row.reverses),
    replaces: row.replaces === null ? null : entryId(row.accountId, row.replaces),
  }));
}

export function readAccountLedger(
  source: Queryable,
  accountId: string,
  { after, limit }: { after: number; limit: number },
): Promise<StoredEntry[]> {
  return readRuns(source, [{ accountId, first: after + 1, last: after + limit }]);
}

/** In the order of `sequences`. */
export function readEntriesAt(
  source: Queryable,
  accountId: string,
  sequences: readonly number[],
): Promise<StoredEntry[]> {
  const runs = sequences.map((sequence) => ({ accountId, first: sequence, last: sequence }));
  return readRuns(source, runs);
}

export type LedgerFilter = Partial<Record<'period' | 'kind' | 'planId' | 'circuitId', string>>;
export type FeedFilter = LedgerFilter & { readonly accounts?: readonly string[] };

// Both take the filter as $3 period, $4 kind, $5 plan and $6 circuit.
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

/** The entries of all accounts, in the order in which they were committed. */
export async function readFeed(
  source: Queryable,
  { after, limit }: { after: FeedCursor; limit: number },
): Promise<{ entries: StoredEntry[]; next: FeedCursor }> {
  const postings = await source.rows<Run & { position: number }>(
    `SELECT position, account_id AS "accountId", first_sequence AS first, last_sequence AS last FROM postings
     WHERE position >= $1 AND (position > $1 OR last_sequence > $2) ORDER BY position LIMIT $3`,
    [after.position, after.sequence, limit],
  );
  const runs: Run[] = [];
  let next = after;
  let room = limit;
  for (const { position, accountId, ...posting } of postings) {
    if (room === 0) break;
    const first = position === after.position ? Math.max(posting.first, after.sequence + 1) : posting.first;
    const last = Math.min(posting.last, first + room - 1);
    runs.push({ accountId, first, last });
    room -= last - first + 1;
    next = { position, sequence: last };
  }
  return { entries: await readRuns(source, runs), next };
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

/** Sends the next entries, and only then moves the cursor. Returns 0 when idle or while another process sends. */
export function publishNext(
  database: Database,
  limit: number,
  send: (entries: StoredEntry[]) => Promise<void>,
): Promise<number> {
  return database.transaction(async (session) => {
    const [after] = await session.rows<FeedCursor>(
      'SELECT position, sequence FROM outbox_cursor FOR UPDATE SKIP LOCKED',
    );
    if (!after) return 0;
    const { entries, next } = await readFeed(session, { after, limit });
    if (entries.length === 0) return 0;
    await send(entries);
    await session.rows('UPDATE outbox_cursor SET position = $1, sequence = $2', [next.position, next.sequence]);
    return entries.length;
  });
}
