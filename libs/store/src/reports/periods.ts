/** What is already booked in a period, which a trial close adds to what it would post. */
import type { Month } from '#calendar';
import type { EntryKind, StoredEntry } from '#contract';
import type { Amount } from '#money';
import type { BookedGroup } from '#outlook';
import { readRuns, type Run } from '../ledger/entries.js';
import { IS_STANDING } from '../ledger/standing-entries.js';
import { columnsOf } from '../postgres/copy.js';
import type { Queryable } from '../postgres/database.js';
import type { Capped, WorkScope } from './work-items.js';

export interface BookedSum {
  readonly accountId: string;
  readonly period: Month;
  readonly kind: EntryKind;
  readonly amount: Amount;
}

/** Sums the money of each account's periods from `from` on, by kind. */
export function readBookedSums(
  source: Queryable,
  accounts: readonly { accountId: string; from: Month }[],
): Promise<BookedSum[]> {
  // A posting is never booked before its own month, but may be booked long after it, so only the period can filter.
  return source.rows(
    `SELECT id AS "accountId", period, kind, sum(amount) AS amount
     FROM unnest($1::text[], $2::text[]) account(id, first),
       LATERAL (SELECT period, totals FROM postings WHERE account_id = id AND period >= first OFFSET 0) posting,
       json_to_recordset(totals) part(kind text, amount numeric)
     WHERE amount IS NOT NULL GROUP BY 1, 2, 3`,
    columnsOf(accounts, 'accountId', 'from'),
  );
}

/** Reads an account's entries with money in some periods. Those that differ only in their circuit share one row. */
export function readBookedGroups(
  source: Queryable,
  accountId: string,
  periods: readonly Month[],
): Promise<BookedGroup[]> {
  return source.rows(
    `SELECT period, date, plan_id AS "planId", reverses IS NOT NULL AS "isReversal", json_agg(circuit_id) AS "circuitIds",
       json_agg(event_id) AS "eventIds",
       json_build_object('kind', kind, 'amount', amount::text, 'details', min(details::text)::json) AS content
     FROM ledger WHERE account_id = $1 AND period = ANY($2) AND amount IS NOT NULL
     GROUP BY 1, 2, 3, 4, kind, amount, details::text`,
    [accountId, periods],
  );
}

/** Finds the standing entries of some rare kinds, in a period if one is given. */
export async function readStandingOfKinds(
  source: Queryable,
  { accounts, limit }: WorkScope,
  kinds: readonly EntryKind[],
  period?: Month,
): Promise<Capped<StoredEntry>> {
  const found = await source.rows<Run & { count: number }>(
    `SELECT account_id AS "accountId", sequence AS first, sequence AS last, count(*) OVER () AS count FROM ledger entry
     WHERE kind = ANY($3) AND kind NOT IN ('monthly-charge', 'daily-charge', 'nonrecurring-charge')
       AND ($1::text[] IS NULL OR account_id = ANY($1)) AND ($4::text IS NULL OR period = $4) AND ${IS_STANDING}
     ORDER BY account_id, sequence LIMIT $2`,
    [accounts, limit, kinds, period],
  );
  return { count: found[0]?.count ?? 0, items: await readRuns(source, found) };
}

/** Counts an account's standing `unrated` entries by circuit. */
export async function readUnratedCounts(source: Queryable, accountId: string): Promise<Map<string, number>> {
  const rows = await source.rows<{ id: string; count: number }>(
    `SELECT circuit_id AS id, count(*) FROM ledger entry
     WHERE kind = 'unrated' AND account_id = $1 AND circuit_id IS NOT NULL AND ${IS_STANDING} GROUP BY 1`,
    [accountId],
  );
  return new Map(rows.map(({ id, count }) => [id, count]));
}
