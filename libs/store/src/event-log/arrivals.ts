import type { BillingEvent } from '#contract';
import { idsLinkedTo } from '#outlook';
import type { Queryable } from '../postgres/database.js';

/** An event, with how it came into the log. */
export interface Arrival {
  readonly sequence: number;
  readonly sender: string;
  readonly recordedAt: string;
  readonly event: BillingEvent;
}

/** How many rows of an account's own log, and of the general one. */
export interface LogsSeen {
  readonly own: number;
  readonly general: number;
}

export const NOTHING_SEEN: LogsSeen = { own: 0, general: 0 };

/** Reads the account's events and the general ones. Closes are left out. */
async function read(
  source: Queryable,
  accountId: string,
  condition: string,
  values: readonly unknown[],
): Promise<Arrival[]> {
  const rows = await source.rows<Omit<Arrival, 'event'> & { body: string }>(
    `SELECT sequence, sender, recorded_at AS "recordedAt", body FROM events
     WHERE account_id IN ($1, '*') AND id IS NOT NULL AND ${condition} ORDER BY recorded_at, account_id, sequence`,
    [accountId, ...values],
  );
  return rows.map(({ body, ...arrival }) => ({ ...arrival, event: JSON.parse(body) as BillingEvent }));
}

export function readArrivalsBy(source: Queryable, accountId: string, knownAt: string): Promise<Arrival[]> {
  return read(source, accountId, 'recorded_at <= $2', [knownAt]);
}

const seenBy = (own: string, general: string): string =>
  `CASE account_id WHEN '*' THEN ${general}::bigint ELSE ${own}::bigint END`;

export function readArrivalsBetween(
  source: Queryable,
  accountId: string,
  after: LogsSeen,
  upTo: LogsSeen,
): Promise<Arrival[]> {
  const condition = `sequence > ${seenBy('$2', '$3')} AND sequence <= ${seenBy('$4', '$5')}`;
  return read(source, accountId, condition, [after.own, after.general, upTo.own, upTo.general]);
}

/** Past this many ids, it is quicker to read every circuit's events than to search each body for each id. */
const MOST_IDS_SOUGHT = 20;

/**
 * Skips the events of other circuits, which make up most of a large account's log. A few of them may still be returned.
 * The circuit's events under the ids that renamings link to it are among those read.
 */
export async function readArrivalsAround(
  source: Queryable,
  { accountId, circuitId }: { accountId: string; circuitId: string | null },
  upTo: LogsSeen,
): Promise<Arrival[]> {
  const isSeen = `sequence <= ${seenBy('$2', '$3')}`;
  const lengths = [upTo.own, upTo.general];
  let ids: string[] = [];
  if (circuitId !== null) {
    const arrivals = await read(source, accountId, `${isSeen} AND type = 'circuit.renamed'`, lengths);
    const renamings = arrivals.map(({ event }) => event).filter((event) => event.type === 'circuit.renamed');
    ids = [...idsLinkedTo(circuitId, renamings)];
  }
  if (ids.length > MOST_IDS_SOUGHT) return read(source, accountId, isSeen, lengths);
  const isRelevant = `(type NOT LIKE 'circuit.%' OR cancels_others
    OR EXISTS (SELECT FROM unnest($4::text[]) mention WHERE strpos(body, mention) > 0))`;
  const mentions = ids.map((id) => `"circuitId":${JSON.stringify(id)}`);
  return read(source, accountId, `${isSeen} AND ${isRelevant}`, [...lengths, mentions]);
}
