/** Sums from the postings index, which never read the ledger itself. */
import type { Queryable } from '../database.js';

export interface TotalsFilter {
  readonly from: string;
  readonly to: string;
  readonly accounts?: readonly string[];
}

export interface Total {
  readonly period: string;
  readonly kind: string;
  /** Booked in the period, but dated in an earlier month. */
  readonly correction: boolean;
  readonly count: number;
  readonly amount: string;
}

export async function readTotals(source: Queryable, filter: TotalsFilter): Promise<{ totals: Total[]; total: string }> {
  const rows = await source.rows<Total>(
    `SELECT period, kind, month < period AS correction, coalesce(sum(count), 0)::bigint AS count,
       round(coalesce(sum(amount), 0), 2) AS amount
     FROM postings, json_to_recordset(totals) AS part(kind text, count integer, amount numeric)
     WHERE period BETWEEN $1 AND $2 AND ($3::text[] IS NULL OR account_id = ANY($3))
     GROUP BY GROUPING SETS ((period, kind, month < period), ())
     ORDER BY period NULLS LAST, correction, kind`,
    [filter.from, filter.to, filter.accounts ?? null],
  );
  return { totals: rows.slice(0, -1), total: rows.at(-1)?.amount ?? '0.00' };
}
