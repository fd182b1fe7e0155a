import type { BillingEvent } from '#contract';
import type { Queryable } from '../database.js';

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

/** All but the events of other circuits, which are nearly all of a large account's. It may let a few of those through. */
export function readArrivalsAround(
  source: Queryable,
  { accountId, circuitId }: { accountId: string; circuitId: string | null },
  upTo: LogsSeen,
): Promise<Arrival[]> {
  const isRelevant = "(type NOT LIKE 'circuit.%' OR cancels_others OR strpos(body, $4) > 0)";
  const mention = `"circuitId":${JSON.stringify(circuitId)}`;
  return read(source, accountId, `sequence <= ${seenBy('$2', '$3')} AND ${isRelevant}`, [
    upTo.own,
    upTo.general,
    mention,
  ]);
}
