/** Pages of one account's event log, keyed by sequence. */
import type { PlainDate } from '#calendar';
import { idsVoidedBy, type BillingEvent } from '#contract';
import type { Queryable } from '../postgres/database.js';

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

interface LogPageFilter {
  readonly after?: number;
  readonly limit: number;
  readonly type?: string;
  readonly id?: string;
  readonly order: 'oldest' | 'newest';
}

export function readLogPage(
  source: Queryable,
  accountId: string,
  { after, limit, type, id, order }: LogPageFilter,
): Promise<LogPageRow[]> {
  const [beyond, direction] = order === 'newest' ? ['<', 'DESC'] : ['>', 'ASC'];
  return source.rows(
    `SELECT sequence, id, type, effective_on AS "effectiveOn", recorded_at AS "recordedAt", sender,
       encode(hash, 'hex') AS hash, body
     FROM events
     WHERE account_id = $1 AND ($2::bigint IS NULL OR sequence ${beyond} $2) AND ($4::text IS NULL OR type = $4)
       AND ($5::text IS NULL OR id = $5)
     ORDER BY sequence ${direction} LIMIT $3`,
    [accountId, after, limit, type, id],
  );
}

export async function readEvent(source: Queryable, accountId: string, id: string): Promise<BillingEvent | undefined> {
  const [row] = await source.rows<{ body: string }>('SELECT body FROM events WHERE account_id = $1 AND id = $2', [
    accountId,
    id,
  ]);
  return row && (JSON.parse(row.body) as BillingEvent);
}

/** For each id that is voided or superseded, the last event to do so. */
export async function readVoiders(source: Queryable, accountId: string): Promise<Map<string, string>> {
  // The bodies are parsed here, because PostgreSQL's JSON operators refuse a body whose meta holds \u0000.
  const rows = await source.rows<{ body: string }>(
    'SELECT body FROM events WHERE account_id = $1 AND cancels_others ORDER BY sequence',
    [accountId],
  );
  const events = rows.map(({ body }) => JSON.parse(body) as BillingEvent);
  return new Map(events.flatMap((event) => idsVoidedBy(event).map((id) => [id, event.id] as const)));
}
