import { lastOfMonth, type Month } from '#calendar';
import { entryId, type StoredEntry } from '#contract';
import type { Content, DueEntry } from '#engine';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable } from '../postgres/database.js';

export interface PostedEntry extends DueEntry {
  readonly sequence: number;
}

/** The row `entry` is no reversal, and has none. */
export const IS_STANDING = `entry.reverses IS NULL AND NOT EXISTS (
  SELECT FROM ledger reversal WHERE reversal.account_id = entry.account_id AND reversal.reverses = entry.sequence)`;

/** Reads the standing entries dated in a month. Equal contents share one object, as they do in the engine. */
export function readStanding(source: Queryable, accountId: string, month: Month): Promise<PostedEntry[]> {
  return readPosted(
    source,
    `postings, LATERAL (SELECT * FROM ledger WHERE account_id = $1
                        AND sequence BETWEEN first_sequence AND last_sequence OFFSET 0) entry
     WHERE postings.account_id = $1 AND month = $2 AND ${IS_STANDING}`,
    [accountId, month],
  );
}

/** Reads the standing entries of some circuits in a run of months. Null stands for the entries of no circuit. */
export function readStandingOfCircuits(
  source: Queryable,
  accountId: string,
  { first, last }: { first: Month; last: Month },
  circuitIds: readonly (string | null)[],
): Promise<PostedEntry[]> {
  // Each OFFSET 0 keeps a look-up in an index, whatever the planner guesses.
  const inPeriod = 'SELECT * FROM ledger WHERE account_id = $1 AND period = booked.period';
  return readPosted(
    source,
    `(SELECT DISTINCT period FROM postings WHERE account_id = $1 AND month BETWEEN $2 AND $3) booked,
       unnest($4::text[]) wanted(id),
       LATERAL ((${inPeriod} AND circuit_id = wanted.id OFFSET 0) UNION ALL
                (${inPeriod} AND circuit_id IS NULL AND wanted.id IS NULL OFFSET 0)) entry
     WHERE date BETWEEN $5 AND $6 AND entry.reverses IS NULL
       AND NOT EXISTS (SELECT FROM ledger WHERE account_id = $1 AND reverses = entry.sequence OFFSET 0)`,
    [accountId, first, last, circuitIds, `${first}-01`, lastOfMonth(`${last}-01`)],
  );
}

async function readPosted(source: Queryable, from: string, values: unknown[]): Promise<PostedEntry[]> {
  const rows = await source.rows<Omit<PostedEntry, 'content'> & { content: string }>(
    `SELECT sequence, date, plan_id AS "planId", circuit_id AS "circuitId", event_id AS "eventId",
       json_build_object('kind', kind, 'amount', amount::text, 'clause', clause, 'working', working,
                         'details', details, 'readings', readings)::text AS content
     FROM ${from}`,
    values,
  );
  const contents = new Map<string, Content>();
  const entries = rows.map((row) => {
    let content = contents.get(row.content);
    if (!content) contents.set(row.content, (content = JSON.parse(row.content) as Content));
    return { ...row, content };
  });
  return entries.sort((a, b) => a.sequence - b.sequence);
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

/** The sequence of the entry that reversed this one. Its replacement, if it has one, comes directly after. */
export async function readReversalOf(
  source: Queryable,
  accountId: string,
  sequence: number,
): Promise<number | undefined> {
  const [reversal] = await source.rows<{ sequence: number }>(
    'SELECT sequence FROM ledger WHERE account_id = $1 AND reverses = $2',
    [accountId, sequence],
  );
  return reversal?.sequence;
}

/** Gives each entry the id of the one that reversed it, or null. */
export async function markReversed(
  source: Queryable,
  entries: readonly StoredEntry[],
): Promise<(StoredEntry & { reversedBy: string | null })[]> {
  if (entries.length === 0) return [];
  const reversals = await source.rows<{ sequence: number | null }>(
    `SELECT (SELECT sequence FROM ledger WHERE account_id = entry.id AND reverses = entry.place) AS sequence
     FROM unnest($1::text[], $2::bigint[]) WITH ORDINALITY entry(id, place, nth) ORDER BY nth`,
    columnsOf(entries, 'accountId', 'sequence'),
  );
  return entries.map((entry, at) => {
    const sequence = reversals[at]?.sequence ?? null;
    return { ...entry, reversedBy: sequence === null ? null : entryId(entry.accountId, sequence) };
  });
}
