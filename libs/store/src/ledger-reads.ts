import type { Month, PlainDate } from '#calendar';
import type { Content, DueEntry } from '#engine';
import type { Amount } from '#money';
import { columnsOf } from './copy.js';
import { oneRow, type Queryable } from './database.js';

export interface PostedEntry extends DueEntry {
  readonly sequence: number;
}

/** The row `entry` is no reversal, and has none. */
export const IS_STANDING = `entry.reverses IS NULL AND NOT EXISTS (
  SELECT FROM ledger reversal WHERE reversal.account_id = entry.account_id AND reversal.reverses = entry.sequence)`;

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

/** The standing entries dated in a month. Like the engine's, equal contents are one object. */
export async function readStanding(source: Queryable, accountId: string, month: Month): Promise<PostedEntry[]> {
  const rows = await source.rows<Omit<PostedEntry, 'content'> & { content: string }>(
    `SELECT sequence, date, plan_id AS "planId", circuit_id AS "circuitId", event_id AS "eventId",
       json_build_object('kind', kind, 'amount', amount::text, 'clause', clause, 'working', working,
                         'details', details, 'readings', readings)::text AS content
     FROM postings, LATERAL (SELECT * FROM ledger WHERE account_id = $1
                             AND sequence BETWEEN first_sequence AND last_sequence OFFSET 0) entry
     WHERE postings.account_id = $1 AND month = $2 AND ${IS_STANDING}`,
    [accountId, month],
  );
  const contents = new Map<string, Content>();
  const entries = rows.map((row) => {
    let content = contents.get(row.content);
    if (!content) contents.set(row.content, (content = JSON.parse(row.content) as Content));
    return { ...row, content };
  });
  return entries.sort((a, b) => a.sequence - b.sequence);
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

/** The standing entries that need a person. */
export interface OpenItems {
  readonly rejections: number;
  readonly unratedCircuits: number;
}

export function readOpenItems(source: Queryable, accountId?: string): Promise<OpenItems> {
  return oneRow(
    source,
    `SELECT count(*) FILTER (WHERE kind = 'rejection') AS rejections,
       count(DISTINCT (account_id, circuit_id)) FILTER (WHERE kind = 'unrated' AND circuit_id IS NOT NULL)
         AS "unratedCircuits"
     FROM ledger entry
     WHERE kind IN ('rejection', 'unrated') AND ($1::text IS NULL OR account_id = $1) AND ${IS_STANDING}`,
    [accountId],
  );
}
