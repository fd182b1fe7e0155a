/** Circuits are sought in the event log, because the ledger has none that is not yet closed. */
import type { BillingEvent } from '#contract';
import type { Queryable } from '../postgres/database.js';

export interface CircuitSearch {
  readonly text: string;
  /** Whether the text must be the whole id. */
  readonly isWhole: boolean;
  readonly accounts?: readonly string[];
}

export interface NamingEvent {
  readonly accountId: string;
  readonly sequence: number;
  readonly event: BillingEvent;
}

const BATCH = 200;

// Most bodies name one circuit and escape nothing, so their id can be cut out. The others are searched whole.
const AFTER_KEY = `'ircuitId":"'`;
const IS_PLAIN = `split_part(body, ${AFTER_KEY}, 3) = '' AND strpos(body, chr(92)) = 0`;
const ONLY_ID = `lower(split_part(split_part(body, ${AFTER_KEY}, 2), '"', 1) COLLATE "C")`;

/** Lowers A to Z only, as PostgreSQL does under the collation "C". */
export const lowerAscii = (text: string): string => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

/**
 * Yields the events that add or rename a circuit whose id may hold the text, voided ones too. The bodies are searched
 * as text, since PostgreSQL's JSON operators refuse some `meta`, so the caller must check each id itself.
 */
export async function* readEventsNaming(
  source: Queryable,
  { text, isWhole, accounts }: CircuitSearch,
): AsyncGenerator<NamingEvent> {
  const inJson = lowerAscii(JSON.stringify(text).slice(1, -1));
  for (let after = { accountId: '', sequence: 0 }; ;) {
    const rows = await source.rows<{ accountId: string; sequence: number; body: string }>(
      `SELECT account_id AS "accountId", sequence, body FROM events
       WHERE (account_id, sequence) > ($1, $2) AND ($3::text[] IS NULL OR account_id = ANY($3))
         AND type IN ('circuit.added', 'circuit.renamed')
         AND CASE WHEN ${IS_PLAIN} THEN ${isWhole ? `${ONLY_ID} = $4` : `strpos(${ONLY_ID}, $4) > 0`}
           ELSE strpos(lower(body COLLATE "C"), $4) > 0 END
       ORDER BY account_id, sequence LIMIT ${BATCH}`,
      [after.accountId, after.sequence, accounts, inJson],
    );
    for (const { body, ...place } of rows) yield { ...place, event: JSON.parse(body) as BillingEvent };
    const last = rows[BATCH - 1];
    if (last === undefined) return;
    after = last;
  }
}
