import type { Queryable } from '../database.js';

export interface Arrival {
  readonly accountId: string;
  readonly sequence: number;
  readonly sender: string;
  readonly recordedAt: string;
  readonly body: string;
}

/** An account's events and closes, and the general ones, that were recorded by a time. */
export function readArrivals(source: Queryable, accountId: string, knownAt: string): Promise<Arrival[]> {
  return source.rows(
    `SELECT account_id AS "accountId", sequence, sender, recorded_at AS "recordedAt", body FROM events
     WHERE account_id IN ($1, '*') AND recorded_at <= $2 ORDER BY recorded_at, account_id, sequence`,
    [accountId, knownAt],
  );
}

/** How much of the two logs the settlement that posted an entry saw, then the settlement before it. */
export function readLogsSeen(
  source: Queryable,
  accountId: string,
  sequence: number,
): Promise<{ own: number; general: number }[]> {
  return source.rows(
    `SELECT events_seen AS own, general_seen AS general FROM settlements
     WHERE account_id = $1 AND first_sequence <= $2 ORDER BY events_seen DESC, general_seen DESC LIMIT 2`,
    [accountId, sequence],
  );
}

/** The entry that reversed this one, and the one that replaced it. One settlement posts both. */
export function readCorrectionsOf(
  source: Queryable,
  accountId: string,
  sequence: number,
): Promise<{ sequence: number }[]> {
  return source.rows(
    `SELECT entry.sequence FROM ledger reversal
     JOIN settlements USING (account_id)
     JOIN ledger entry ON entry.account_id = $1 AND entry.sequence BETWEEN reversal.sequence AND last_sequence
     WHERE reversal.account_id = $1 AND reversal.reverses = $2 AND reversal.sequence BETWEEN first_sequence AND last_sequence
       AND $2 IN (entry.reverses, entry.replaces) ORDER BY 1`,
    [accountId, sequence],
  );
}
