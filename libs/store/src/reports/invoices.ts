/** An invoice is read from the append-only tables alone, so that nothing recorded later can change a final one. */
import type { Month, PlainDate } from '#calendar';
import type { BillingEvent, DetailsOf, EntryKind } from '#contract';
import type { Amount } from '#money';
import type { LogsSeen } from '../event-log/arrivals.js';
import { oneRow, type Queryable } from '../postgres/database.js';

/** An account's periods never go back, so the entries of one are a single run. It is empty if `last` is below `first`. */
export interface PeriodRun {
  readonly accountId: string;
  readonly first: number;
  readonly last: number;
}

export interface BookedPart {
  readonly kind: EntryKind;
  readonly planId: string | null;
  readonly isCorrection: boolean;
  readonly amount: Amount;
}

export interface BookedPeriod extends PeriodRun {
  readonly parts: BookedPart[];
  /** The `unrated` entries that the period does not itself reverse. */
  readonly unrated: number;
}

/** The rows of the logs that were new to one settlement, and the entries that it posted. */
export interface SettledSpan {
  readonly first: number;
  readonly last: number;
  readonly after: LogsSeen;
  readonly upTo: LogsSeen;
  readonly restates: boolean;
}

const OLDEST_FIRST = 'closed_through, events_seen, general_seen, last_sequence, first_sequence';

/**
 * How long the logs were when a day was closed for an account, or undefined while it is open. An account that was
 * opened after that close had no log then.
 */
export async function readLogsAtClose(
  source: Queryable,
  accountId: string,
  day: PlainDate,
): Promise<LogsSeen | undefined> {
  const [seen] = await source.rows<LogsSeen>(
    `(SELECT 0::bigint AS own, sequence AS general FROM events
      WHERE account_id = '*' AND id IS NULL AND effective_on >= $2
        AND recorded_at <= (SELECT recorded_at FROM events WHERE account_id = $1 AND sequence = 1)
      ORDER BY sequence LIMIT 1)
     UNION ALL
     (SELECT events_seen, general_seen FROM settlements WHERE account_id = $1 AND closed_through >= $2
      ORDER BY ${OLDEST_FIRST} LIMIT 1)
     ORDER BY 1 LIMIT 1`,
    [accountId, day],
  );
  return seen;
}

export function readBookedPeriod(source: Queryable, accountId: string, period: Month): Promise<BookedPeriod> {
  return oneRow(
    source,
    `WITH booked AS (SELECT * FROM postings WHERE account_id = $1 AND period = $2)
     SELECT $1 AS "accountId", first, last,
       (SELECT coalesce(json_agg(part ORDER BY "planId" COLLATE "C", kind COLLATE "C", "isCorrection"), '[]')
        FROM (SELECT kind, "planId", month < period AS "isCorrection", sum(amount)::text AS amount
              FROM booked, json_to_recordset(totals) AS total(kind text, "planId" text, amount numeric)
              WHERE amount IS NOT NULL GROUP BY 1, 2, 3) part) AS parts,
       (SELECT count(*) FILTER (WHERE reverses IS NULL) - count(*) FILTER (WHERE reverses >= first) FROM ledger
        WHERE account_id = $1 AND kind = 'unrated' AND sequence BETWEEN first AND last) AS unrated
     FROM (SELECT coalesce(min(first_sequence), 1) AS first, coalesce(max(last_sequence), 0) AS last FROM booked) run`,
    [accountId, period],
  );
}

/**
 * Orders a period's entries by rank, plan, circuit and date, and returns only their sequences. `ranks` gives each kind
 * to list a rank for its own month, and one as a correction.
 */
export async function readInvoiceOrder(
  source: Queryable,
  { accountId, first, last }: PeriodRun,
  ranks: readonly { kind: EntryKind; own: number; correction: number }[],
): Promise<{ sequences: number[]; reversed: number[] }> {
  return oneRow(
    source,
    `SELECT coalesce(json_agg(sequence ORDER BY CASE WHEN to_char(date, 'YYYY-MM') < period THEN correction ELSE own END,
         plan_id, circuit_id, date, sequence), '[]') AS sequences,
       coalesce(json_agg(reverses) FILTER (WHERE reverses >= $2), '[]') AS reversed
     FROM ledger JOIN json_to_recordset($4) AS rank(name text, own integer, correction integer) ON kind = name
     WHERE account_id = $1 AND sequence BETWEEN $2 AND $3`,
    [accountId, first, last, JSON.stringify(ranks.map(({ kind, ...rank }) => ({ name: kind, ...rank })))],
  );
}

/** Each plan's last change among the entries up to `last`. One that stands then comes before one that is reversed. */
export function readPlansAsBooked(
  source: Queryable,
  { accountId, last }: PeriodRun,
): Promise<{ planId: string; details: DetailsOf<'plan-changed'> }[]> {
  return source.rows(
    `SELECT DISTINCT ON (plan_id) plan_id AS "planId", details FROM ledger entry
     WHERE account_id = $1 AND kind = 'plan-changed' AND reverses IS NULL AND sequence <= $2
     ORDER BY plan_id,
       EXISTS (SELECT FROM ledger WHERE account_id = $1 AND reverses = entry.sequence AND sequence <= $2),
       date DESC, sequence DESC`,
    [accountId, last],
  );
}

/** The settlements that posted into a run. */
export function readSettledSpans(source: Queryable, { accountId, first, last }: PeriodRun): Promise<SettledSpan[]> {
  return source.rows(
    `SELECT * FROM (
       SELECT first_sequence AS first, last_sequence AS last, restates,
         json_build_object('own', lag(events_seen, 1, 0::bigint) OVER earlier,
                           'general', lag(general_seen, 1, 0::bigint) OVER earlier) AS after,
         json_build_object('own', events_seen, 'general', general_seen) AS "upTo"
       FROM settlements WHERE account_id = $1 WINDOW earlier AS (ORDER BY ${OLDEST_FIRST})) span
     WHERE first <= last AND first <= $3 AND last >= $2`,
    [accountId, first, last],
  );
}

/** The events of one log with sequences in a range, and among them only those with `ids` if it is given. */
export async function readLoggedEvents(
  source: Queryable,
  { accountId, first, last }: PeriodRun,
  ids?: readonly string[],
): Promise<BillingEvent[]> {
  const rows = await source.rows<{ body: string }>(
    `SELECT body FROM events WHERE account_id = $1 AND sequence BETWEEN $2 AND $3 AND id IS NOT NULL
       AND ($4::text[] IS NULL OR id = ANY($4)) ORDER BY sequence`,
    [accountId, first, last, ids],
  );
  return rows.map(({ body }) => JSON.parse(body) as BillingEvent);
}

export async function readAccountIdsAfter(
  source: Queryable,
  { after, limit, accounts }: { after: string; limit: number; accounts?: readonly string[] },
): Promise<string[]> {
  const rows = await source.rows<{ id: string }>(
    `SELECT account_id AS id FROM ledger_heads WHERE account_id > $1 AND ($3::text[] IS NULL OR account_id = ANY($3))
     ORDER BY account_id LIMIT $2`,
    [after, limit, accounts],
  );
  return rows.map(({ id }) => id);
}
