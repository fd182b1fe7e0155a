/** Whole entries, by their place in an account's ledger. */
import { entryId, type StoredEntry } from '#contract';
import { columnsOf } from '../postgres/copy.js';
import type { Queryable } from '../postgres/database.js';

export interface Run {
  readonly accountId: string;
  readonly first: number;
  readonly last: number;
}

type EntryRow = Omit<StoredEntry, 'id' | 'reverses' | 'replaces'> & Record<'reverses' | 'replaces', number | null>;

export async function readRuns(source: Queryable, runs: readonly Run[]): Promise<StoredEntry[]> {
  if (runs.length === 0) return [];
  const rows = await source.rows<EntryRow>(
    `SELECT account_id AS "accountId", sequence, date, period, plan_id AS "planId", circuit_id AS "circuitId",
       event_id AS "eventId", reverses, replaces, kind, amount, clause, working, details, readings,
       recorded_at AS "recordedAt", encode(hash, 'hex') AS hash
     FROM unnest($1::text[], $2::bigint[], $3::bigint[]) WITH ORDINALITY run(id, first, last, nth),
       LATERAL (SELECT * FROM ledger WHERE account_id = run.id AND sequence BETWEEN first AND last OFFSET 0) entry
     ORDER BY nth, sequence`,
    columnsOf(runs, 'accountId', 'first', 'last'),
  );
  return rows.map((row) => ({
    id: entryId(row.accountId, row.sequence),
    ...row,
    reverses: row.reverses === null ? null : entryId(row.accountId, row.reverses),
    replaces: row.replaces === null ? null : entryId(row.accountId, row.replaces),
  }));
}

export function readAccountLedger(
  source: Queryable,
  accountId: string,
  { after, limit }: { after: number; limit: number },
): Promise<StoredEntry[]> {
  return readRuns(source, [{ accountId, first: after + 1, last: after + limit }]);
}

/** In the order of `sequences`. */
export function readEntriesAt(
  source: Queryable,
  accountId: string,
  sequences: readonly number[],
): Promise<StoredEntry[]> {
  const runs = sequences.map((sequence) => ({ accountId, first: sequence, last: sequence }));
  return readRuns(source, runs);
}
