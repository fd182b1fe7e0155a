import type { Month, PlainDate } from '#calendar';
import type { Content, DueEntry } from '#engine';
import { fromCents, toCents, type Amount } from '#money';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable } from '../postgres/database.js';

/** An item of `postings.totals`. Reversals are counted too. */
export interface PostingTotal {
  readonly kind: Content['kind'];
  readonly planId: string | null;
  readonly count: number;
  readonly amount: Amount | null;
}

/** Counts entries by plan and shared content, so that each distinct amount is parsed and multiplied once. */
export class PostingTotals {
  private readonly counts = new Map<string | null, Map<Content, number>>();

  add({ planId, content }: DueEntry): void {
    let ofPlan = this.counts.get(planId);
    if (!ofPlan) this.counts.set(planId, (ofPlan = new Map<Content, number>()));
    ofPlan.set(content, (ofPlan.get(content) ?? 0) + 1);
  }

  list(): PostingTotal[] {
    return [...this.counts].flatMap(([planId, ofPlan]) => {
      const byKind = new Map<Content['kind'], PostingTotal>();
      for (const [{ kind, amount }, count] of ofPlan) {
        const before = byKind.get(kind);
        const sum = amount && fromCents(toCents(before?.amount ?? '0.00') + toCents(amount) * BigInt(count));
        byKind.set(kind, { kind, planId, count: (before?.count ?? 0) + count, amount: sum });
      }
      return [...byKind.values()];
    });
  }
}

/** Per account, in order, the months that have entries dated after the month-end `after`, or any entries. */
export async function readPostedMonths(
  source: Queryable,
  accounts: readonly { accountId: string; after?: PlainDate }[],
): Promise<Map<string, Month[]>> {
  const rows = await source.rows<{ id: string; months: Month[] }>(
    `SELECT id, ARRAY(SELECT DISTINCT month FROM postings
                      WHERE account_id = id AND month > coalesce(left(after, 7), '') ORDER BY month) AS months
     FROM unnest($1::text[], $2::text[]) account(id, after)`,
    columnsOf(accounts, 'accountId', 'after'),
  );
  return new Map(rows.map((row) => [row.id, row.months]));
}

/** Adds up the standing entries that are dated in each of some months. A reversal cancels its entry in the sum. */
export async function readStandingTotals(
  source: Queryable,
  accountId: string,
  months: readonly Month[],
): Promise<Map<Month, Amount>> {
  const rows = await source.rows<{ month: Month; total: Amount }>(
    `SELECT month, round(coalesce(sum(part.amount), 0), 2) AS total
     FROM postings, json_to_recordset(totals) part(amount numeric)
     WHERE account_id = $1 AND month = ANY($2) GROUP BY month`,
    [accountId, months],
  );
  return new Map(rows.map(({ month, total }) => [month, total]));
}

export async function readLastPosition(source: Queryable): Promise<number> {
  return (await oneRow<{ last: number }>(source, 'SELECT coalesce(max(position), 0) AS last FROM postings')).last;
}

export interface PostedTotals {
  /** How many accounts got entries. */
  readonly accounts: number;
  readonly entries: number;
  readonly total: Amount;
}

export function readPostedSince(source: Queryable, position: number, accountId?: string): Promise<PostedTotals> {
  return oneRow(
    source,
    `SELECT count(DISTINCT account_id) AS accounts, coalesce(sum(total.count), 0)::bigint AS entries,
       round(coalesce(sum(total.amount), 0), 2) AS total
     FROM postings, json_to_recordset(totals) total(count integer, amount numeric)
     WHERE position > $1 AND ($2::text IS NULL OR account_id = $2)`,
    [position, accountId],
  );
}

/** Counts the new rejections among the entries posted after a position. */
export async function countRejectionsSince(source: Queryable, position: number): Promise<number> {
  const sql = `SELECT count(*) FROM postings, LATERAL (SELECT FROM ledger WHERE account_id = postings.account_id
      AND kind = 'rejection' AND reverses IS NULL AND sequence BETWEEN first_sequence AND last_sequence OFFSET 0) entry
    WHERE position > $1`;
  return (await oneRow<{ count: number }>(source, sql, [position])).count;
}

/** Adds up what was posted after a position by account, for the accounts that got entries. */
export function readPostedByAccount(
  source: Queryable,
  position: number,
  accountId?: string,
): Promise<{ accountId: string; entries: number; total: Amount }[]> {
  return source.rows(
    `SELECT account_id AS "accountId", sum(total.count) AS entries, round(coalesce(sum(total.amount), 0), 2) AS total
     FROM postings, json_to_recordset(totals) total(count integer, amount numeric)
     WHERE position > $1 AND ($2::text IS NULL OR account_id = $2) GROUP BY 1 ORDER BY 1`,
    [position, accountId],
  );
}
