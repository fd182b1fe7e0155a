/** What findings read from the event log. Unlike a fold, they need every event and the order of arrival. */
import type { PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import type { Queryable } from '../postgres/database.js';

export type LogRow = { readonly sequence: number; readonly recordedAt: string } & (
  { readonly event: BillingEvent } | { readonly closesThrough: PlainDate }
);

/** Reads the events and closes of each account, in order. An account that does not exist gets an empty log. */
export async function readWholeLogs(source: Queryable, accountIds: readonly string[]): Promise<Map<string, LogRow[]>> {
  const logs = new Map(accountIds.map((id): [string, LogRow[]] => [id, []]));
  if (logs.size === 0) return logs;
  const rows = await source.rows<{
    accountId: string;
    sequence: number;
    recordedAt: string;
    through: PlainDate | null;
    body: string;
  }>(
    `SELECT log.id AS "accountId", found.* FROM unnest($1::text[]) log(id),
       LATERAL (SELECT sequence, recorded_at AS "recordedAt", CASE WHEN id IS NULL THEN effective_on END AS through, body
                FROM events WHERE account_id = log.id OFFSET 0) found`,
    [[...logs.keys()]],
  );
  for (const { accountId, sequence, recordedAt, through, body } of rows) {
    const content = through === null ? { event: JSON.parse(body) as BillingEvent } : { closesThrough: through };
    logs.get(accountId)?.push({ sequence, recordedAt, ...content });
  }
  for (const log of logs.values()) log.sort((a, b) => a.sequence - b.sequence);
  return logs;
}

export interface LogLength {
  readonly accountId: string;
  readonly length: number;
}

/** Lists some accounts, or all, without `*`. */
export function readLogLengths(source: Queryable, accounts?: readonly string[]): Promise<LogLength[]> {
  return source.rows(
    `SELECT account_id AS "accountId", sequence AS length FROM event_heads
     WHERE account_id <> '*' AND ($1::text[] IS NULL OR account_id = ANY($1)) ORDER BY account_id`,
    [accounts],
  );
}
