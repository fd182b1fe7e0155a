/** All accounts' entries in the order of their commits. */
import type { StoredEntry } from '#contract';
import type { Queryable, Session } from '../postgres/database.js';
import { readEncodedRuns, type EncodedEntry } from './encoded-entries.js';
import { readRuns, type Run } from './entries.js';

/** The last entry read: its posting, and its sequence in that posting's account. */
export interface FeedCursor {
  readonly position: number;
  readonly sequence: number;
}

export const FEED_START: FeedCursor = { position: 0, sequence: 0 };

interface Page {
  readonly after: FeedCursor;
  readonly limit: number;
}

export interface FeedPage<Entry> {
  readonly entries: Entry[];
  readonly next: FeedCursor;
}

async function findRuns(source: Queryable, { after, limit }: Page): Promise<{ runs: Run[]; next: FeedCursor }> {
  const postings = await source.rows<Run & { position: number }>(
    // The running sum leaves out the postings that cannot be reached, which are nearly all when postings are long.
    `SELECT position, account_id AS "accountId", first_sequence AS first, last_sequence AS last
     FROM (SELECT *, sum(CASE WHEN position > $1 THEN last_sequence - first_sequence + 1 ELSE 0 END)
             OVER (ORDER BY position ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before
           FROM (SELECT position, account_id, first_sequence, last_sequence FROM postings
                 WHERE position >= $1 AND (position > $1 OR last_sequence > $2) ORDER BY position LIMIT $3) next) summed
     WHERE coalesce(before, 0) < $3 ORDER BY position`,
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
  return { runs, next };
}

export async function readFeed(source: Queryable, page: Page): Promise<FeedPage<StoredEntry>> {
  const { runs, next } = await findRuns(source, page);
  return { entries: await readRuns(source, runs), next };
}

export async function readEncodedFeed(session: Session, page: Page): Promise<FeedPage<EncodedEntry>> {
  const { runs, next } = await findRuns(session, page);
  return { entries: await readEncodedRuns(session, runs), next };
}

/**
 * The outbox is a cursor into the feed, and its row is the lock that lets one process publish at a time. This returns
 * undefined if another process holds it and `whenBusy` is `skip`.
 */
export async function lockOutbox(session: Session, whenBusy: 'wait' | 'skip'): Promise<FeedCursor | undefined> {
  const lock = whenBusy === 'skip' ? 'FOR UPDATE SKIP LOCKED' : 'FOR UPDATE';
  const [cursor] = await session.rows<FeedCursor>(`SELECT position, sequence FROM outbox_cursor ${lock}`);
  return cursor;
}

export async function moveOutbox(session: Session, { position, sequence }: FeedCursor): Promise<void> {
  await session.rows('UPDATE outbox_cursor SET position = $1, sequence = $2', [position, sequence]);
}
