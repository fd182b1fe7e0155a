/** Totals come from the postings, so they never read the ledger itself. */
import type { Queryable } from '../postgres/database.js';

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

export interface PlanTotal extends Total {
  /** The plan's present kind; `month-to-month` without a plan; `withdrawn` if its enrollment no longer stands. */
  readonly plan: string;
}

/** Only entries that carry money are counted. */
export function readPlanTotals(source: Queryable, filter: TotalsFilter): Promise<PlanTotal[]> {
  return source.rows(
    `WITH plans AS MATERIALIZED (
       SELECT account_id, "planId", plan FROM ledger_heads, json_to_recordset(plans) AS view("planId" text, plan text)
       WHERE $3::text[] IS NULL OR account_id = ANY($3))
     SELECT period, CASE WHEN "planId" IS NULL THEN 'month-to-month' ELSE coalesce(plan, 'withdrawn') END AS plan,
       kind, month < period AS correction, sum(count) AS count, sum(amount) AS amount
     FROM postings
       CROSS JOIN json_to_recordset(totals) AS part(kind text, "planId" text, count integer, amount numeric)
       LEFT JOIN plans USING (account_id, "planId")
     WHERE period BETWEEN $1 AND $2 AND ($3::text[] IS NULL OR account_id = ANY($3)) AND amount IS NOT NULL
     GROUP BY 1, 2, 3, 4 ORDER BY 1, 4, 2, 3`,
    [filter.from, filter.to, filter.accounts ?? null],
  );
}
