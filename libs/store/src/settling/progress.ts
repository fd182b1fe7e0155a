/** How far each account is settled, as the append-only tables tell it. Nothing here trusts a head. */
import type { Versions } from '#audit';
import type { PlainDate } from '#calendar';
import { LOG_ENDS, NO_HASH } from '../event-log/event-heads.js';
import type { Queryable } from '../postgres/database.js';
import { lastSettlementOf, RULES } from './settlements.js';

export interface Progress {
  readonly accountId: string;
  /** The last row of the ledger. */
  readonly sequence: number;
  readonly hash: string;
  /** The last row of the ledger according to the last settlement. */
  readonly settledSequence: number;
  readonly eventsSeen: number;
  readonly generalSeen: number;
  /** What the ledger is closed through so far. */
  readonly closedThrough: PlainDate | null;
  /** The rules of the last settlement, or null before the first. */
  readonly rules: Versions | null;
  readonly eventsLogged: number;
  readonly logHash: string;
  /** The latest close in the account's own log. */
  readonly ownClose: PlainDate | null;
  readonly areHeadsSound: boolean;
}

/** An account starts with the general closing date that stood when its first event or close was recorded. */
const OPENING_CLOSE = `(SELECT max(effective_on) FROM events WHERE account_id = '*' AND id IS NULL
  AND recorded_at <= (SELECT recorded_at FROM events WHERE account_id = head.account_id AND sequence = 1))`;

/** For each row of `ledger_heads`: what it should hold, and whether it does. */
export const LEDGER_ENDS = `(
  SELECT head.account_id, due.*, settled.engine_version, settled.rates_version,
    coalesce(settled.last_sequence, 0) AS settled_sequence,
    (head.sequence, head.hash, head.events_seen, head.general_seen, head.closed_through,
     head.engine_version, head.rates_version) IS NOT DISTINCT FROM
      (due.sequence, due.hash, due.events_seen, due.general_seen, due.closed_through,
       settled.engine_version, settled.rates_version)
      AND (settled.account_id IS NOT NULL OR (head.circuits = 0 AND head.plans::text = '[]')) AS is_head_sound
  FROM ledger_heads head
    LEFT JOIN LATERAL (SELECT sequence, hash FROM ledger WHERE account_id = head.account_id
                       ORDER BY sequence DESC LIMIT 1) last ON true
    LEFT JOIN LATERAL (${lastSettlementOf('head.account_id')}) settled ON true,
    LATERAL (SELECT coalesce(last.sequence, 0) AS sequence, coalesce(last.hash, ${NO_HASH}) AS hash,
               coalesce(settled.events_seen, 0) AS events_seen, coalesce(settled.general_seen, 0) AS general_seen,
               coalesce(settled.closed_through, ${OPENING_CLOSE}) AS closed_through) due)`;

/** Returns those of the accounts that exist, in order of id. */
export function readProgressOf(source: Queryable, accountIds: readonly string[]): Promise<Progress[]> {
  return source.rows(
    `SELECT account_id AS "accountId", ledger.sequence, encode(ledger.hash, 'hex') AS hash,
       settled_sequence AS "settledSequence", events_seen AS "eventsSeen", general_seen AS "generalSeen",
       ledger.closed_through AS "closedThrough", ${RULES} AS rules, log.sequence AS "eventsLogged",
       encode(log.hash, 'hex') AS "logHash", log.closed_through AS "ownClose",
       ledger.is_head_sound AND log.is_head_sound AS "areHeadsSound"
     FROM ${LEDGER_ENDS} ledger JOIN ${LOG_ENDS} log USING (account_id)
     WHERE ledger.account_id = ANY($1) AND log.account_id = ANY($1) ORDER BY account_id`,
    [accountIds],
  );
}

export async function readProgress(source: Queryable, accountId: string): Promise<Progress | undefined> {
  return (await readProgressOf(source, [accountId]))[0];
}
