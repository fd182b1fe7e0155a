import type { PlainDate } from '#calendar';
import { descriptionOn, type BillingEvent, type Description } from '#contract';
import type { Queryable } from '../postgres/database.js';

export interface DescriptionScope {
  readonly on: PlainDate;
  /** By account, how many rows of its log to read. An account that is left out is read to its end. */
  readonly logLengths?: ReadonlyMap<string, number>;
}

/** Reads the descriptions in force on a day. That of `*` is the carrier's. An account that has none is left out. */
export async function readDescriptions(
  source: Queryable,
  accountIds: readonly string[],
  { on, logLengths }: DescriptionScope,
): Promise<Map<string, Description>> {
  const ids = [...new Set(accountIds)];
  // The search for an id in a body only narrows the voids down. `descriptionOn` decides what each of them voids.
  const rows = await source.rows<{ accountId: string; bodies: string[] }>(
    `SELECT log.account_id AS "accountId", described.bodies || ARRAY(
         SELECT body FROM events
         WHERE account_id = log.account_id AND cancels_others AND sequence <= coalesce(log.last, sequence)
           AND EXISTS (SELECT FROM unnest(described.ids) quoted WHERE strpos(body, quoted) > 0)) AS bodies
     FROM unnest($1::text[], $2::bigint[]) log(account_id, last),
       LATERAL (SELECT array_agg(body) AS bodies, array_agg(to_json(id)::text) AS ids FROM events
                WHERE account_id = log.account_id AND type = 'account.described'
                  AND sequence <= coalesce(log.last, sequence)) described
     WHERE described.bodies IS NOT NULL`,
    [ids, ids.map((id) => logLengths?.get(id) ?? null)],
  );
  const descriptions = new Map<string, Description>();
  for (const { accountId, bodies } of rows) {
    const events = bodies.map((body) => JSON.parse(body) as BillingEvent);
    const description = descriptionOn(events, on);
    if (description !== undefined) descriptions.set(accountId, description);
  }
  return descriptions;
}
