/** Pages of one account's reviews and events, keyed by sequence. */
import type { PlainDate } from '#calendar';
import { idsVoidedBy, type BillingEvent, type DetailsOf } from '#contract';
import type { Queryable } from '../database.js';
import { IS_STANDING } from '../ledger-reads.js';

export interface ReviewRow {
  readonly sequence: number;
  readonly kind: 'annual-review' | 'monthly-review';
  readonly date: PlainDate;
  readonly planId: string;
  readonly clause: string;
  readonly working: string;
  readonly details: DetailsOf<'annual-review'>;
}

export function readStandingReviews(
  source: Queryable,
  accountId: string,
  { after = 0, limit, planId }: { after?: number; limit: number; planId?: string },
): Promise<ReviewRow[]> {
  // OFFSET 0 keeps this on the index of rare kinds. In order of sequence it would walk through every charge.
  return source.rows(
    `SELECT sequence, kind, date, plan_id AS "planId", clause, working, details
     FROM (SELECT * FROM ledger WHERE kind IN ('annual-review', 'monthly-review') AND account_id = $1 OFFSET 0) entry
     WHERE sequence > $2 AND ($4::text IS NULL OR plan_id = $4) AND ${IS_STANDING}
     ORDER BY sequence LIMIT $3`,
    [accountId, after, limit, planId],
  );
}

export interface LogPageRow {
  readonly sequence: number;
  /** Null for a close. */
  readonly id: string | null;
  readonly type: string;
  readonly effectiveOn: PlainDate | null;
  readonly recordedAt: string;
  readonly sender: string;
  readonly hash: string;
  readonly body: string;
}

export function readLogPage(
  source: Queryable,
  accountId: string,
  { after, limit, type, order }: { after?: number; limit: number; type?: string; order: 'oldest' | 'newest' },
): Promise<LogPageRow[]> {
  const [beyond, direction] = order === 'newest' ? ['<', 'DESC'] : ['>', 'ASC'];
  return source.rows(
    `SELECT sequence, id, type, effective_on AS "effectiveOn", recorded_at AS "recordedAt", sender,
       encode(hash, 'hex') AS hash, body
     FROM events
     WHERE account_id = $1 AND ($2::bigint IS NULL OR sequence ${beyond} $2) AND ($4::text IS NULL OR type = $4)
     ORDER BY sequence ${direction} LIMIT $3`,
    [accountId, after, limit, type],
  );
}

/** For each id that is voided or superseded, the last event to do so. */
export async function readVoiders(source: Queryable, accountId: string): Promise<Map<string, string>> {
  // Parsed here: PostgreSQL's JSON operators refuse a body whose meta holds \u0000.
  const rows = await source.rows<{ body: string }>(
    'SELECT body FROM events WHERE account_id = $1 AND cancels_others ORDER BY sequence',
    [accountId],
  );
  const events = rows.map(({ body }) => JSON.parse(body) as BillingEvent);
  return new Map(events.flatMap((event) => idsVoidedBy(event).map((id) => [id, event.id] as const)));
}
