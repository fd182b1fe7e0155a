import type { Queryable } from '../database.js';
import { NOTHING_SEEN, type LogsSeen } from './arrivals.js';

/** How much of the logs the settlement that posted an entry had seen, and how much the settlement before it. */
export async function readLogsSeen(
  source: Queryable,
  accountId: string,
  sequence: number,
): Promise<Record<'seen' | 'seenBefore', LogsSeen>> {
  const [seen = NOTHING_SEEN, seenBefore = NOTHING_SEEN] = await source.rows<LogsSeen>(
    `SELECT events_seen AS own, general_seen AS general FROM settlements
     WHERE account_id = $1 AND first_sequence <= $2 ORDER BY events_seen DESC, general_seen DESC LIMIT 2`,
    [accountId, sequence],
  );
  return { seen, seenBefore };
}

/** The sequence of the entry that reversed this one. Its replacement, if it has one, comes directly after. */
export async function readReversalOf(
  source: Queryable,
  accountId: string,
  sequence: number,
): Promise<number | undefined> {
  const [reversal] = await source.rows<{ sequence: number }>(
    'SELECT sequence FROM ledger WHERE account_id = $1 AND reverses = $2',
    [accountId, sequence],
  );
  return reversal?.sequence;
}
