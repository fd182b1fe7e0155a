/** A statement is read as of one sequence. The ledger only grows, so all such reads agree without a transaction. */
import { PENALTY_KINDS, type EntryKind } from '#contract';
import type { Queryable } from '../postgres/database.js';

export const STATEMENT_SECTIONS = ['charges', 'penalties', 'adjustments', 'corrections'] as const;
export type StatementSection = (typeof STATEMENT_SECTIONS)[number];

export interface StatementScope {
  readonly accountId: string;
  readonly period: string;
  readonly lastSequence: number;
}

export interface LineFilter {
  readonly planId?: string;
  readonly kind?: EntryKind;
  /** Part of the circuit's id, in any case. */
  readonly search?: string;
}

export interface StatementTotal {
  readonly section: StatementSection;
  readonly planId: string | null;
  readonly kind: EntryKind;
  readonly count: number;
  readonly amount: string | null;
}

export interface StatementPlace {
  readonly section: StatementSection;
  readonly sequence: number;
}

const SECTION = `CASE WHEN month < period THEN 'corrections' WHEN kind = ANY($4) THEN 'penalties'
  WHEN kind = 'adjustment' THEN 'adjustments' ELSE 'charges' END`;
const POSTINGS = 'SELECT * FROM postings WHERE account_id = $1 AND period = $2 AND last_sequence <= $3';
// An unrated charge has no amount yet, but a statement that hid it would look complete.
const IS_LINE = "(amount IS NOT NULL OR kind = 'unrated')";

const valuesOf = ({ accountId, period, lastSequence }: StatementScope): unknown[] => [
  accountId,
  period,
  lastSequence,
  PENALTY_KINDS,
  STATEMENT_SECTIONS,
];

export function readStatementTotals(source: Queryable, scope: StatementScope): Promise<StatementTotal[]> {
  return source.rows(
    `SELECT section, "planId" COLLATE "C", kind COLLATE "C", sum(count) AS count, sum(amount) AS amount
     FROM (${POSTINGS}) posting,
       json_to_recordset(totals) AS part(kind text, "planId" text, count integer, amount numeric),
       LATERAL (SELECT ${SECTION} AS section) placed
     WHERE ${IS_LINE} GROUP BY 1, 2, 3 ORDER BY array_position($5, section), 2, 3`,
    valuesOf(scope),
  );
}

/** Lists a statement's lines by section, plan and circuit. Only the keys are read, so that the sort stays small. */
export function readStatementOrder(
  source: Queryable,
  scope: StatementScope,
  { skip, limit, planId, kind, search }: LineFilter & { skip: number; limit?: number },
): Promise<StatementPlace[]> {
  return source.rows(
    `SELECT section, sequence
     FROM (${POSTINGS}) posting,
       LATERAL (SELECT sequence, plan_id, circuit_id, date, ${SECTION} AS section FROM ledger
         WHERE account_id = $1 AND sequence BETWEEN first_sequence AND last_sequence AND ${IS_LINE}
           AND ($8::text IS NULL OR plan_id = $8) AND ($9::text IS NULL OR kind = $9)
           AND ($10::text IS NULL OR strpos(lower(circuit_id), lower($10 COLLATE "C")) > 0) OFFSET 0) line
     ORDER BY array_position($5, section), plan_id, circuit_id, date, sequence OFFSET $6 LIMIT $7`,
    [...valuesOf(scope), skip, limit, planId, kind, search],
  );
}

/** Whether more has been booked in the period since the scope's sequence. */
export async function hasLaterPostings(source: Queryable, scope: StatementScope): Promise<boolean> {
  const later = await source.rows(
    'SELECT FROM postings WHERE account_id = $1 AND period = $2 AND last_sequence > $3 LIMIT 1',
    [scope.accountId, scope.period, scope.lastSequence],
  );
  return later.length > 0;
}
