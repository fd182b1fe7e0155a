/** All accounts' entries in the order of their commits, and the outbox that follows it. */
import type { StoredEntry } from '#contract';
import type { Database, Queryable } from './database.js';
import { readRuns, type Run } from './entry-reads.js';

/** The last entry read: its posting, and its sequence in that posting's account. */
export interface FeedCursor {
  readonly position: number;
  readonly sequence: number;
}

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
