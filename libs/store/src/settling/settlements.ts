/** A settlement records how much of the logs an account's ledger reflected, and under which rules. */
import { describeRules, isOlder, type Versions } from '#audit';
import type { PlainDate } from '#calendar';
import type { LogsSeen } from '../event-log/arrivals.js';
import { RulesOutdated } from '../postgres/database-errors.js';
import type { Queryable } from '../postgres/database.js';

/** Each of these columns only grows, so together they put an account's settlements in order. */
const NEWEST_FIRST = 'events_seen DESC, general_seen DESC, last_sequence DESC, engine_version DESC, rates_version DESC';

export const lastSettlementOf = (accountColumn: string): string =>
  `SELECT * FROM settlements WHERE account_id = ${accountColumn} ORDER BY ${NEWEST_FIRST} LIMIT 1`;

/** The versions in a row as `Versions`, or null if the row has none. */
export const RULES = `CASE WHEN engine_version IS NOT NULL
  THEN json_build_object('engine', engine_version, 'rates', rates_version) END`;

export interface Settlement extends LogsSeen {
  readonly rules: Versions;
  readonly closedThrough: PlainDate;
  /** Whether new rules changed closed days in it. */
  readonly restates: boolean;
}

function readLatest(source: Queryable, condition: string, values: readonly unknown[]): Promise<Settlement[]> {
  return source.rows(
    `SELECT events_seen AS own, general_seen AS general, ${RULES} AS rules, closed_through AS "closedThrough", restates
     FROM settlements WHERE account_id = $1 AND ${condition} ORDER BY ${NEWEST_FIRST}, first_sequence DESC LIMIT 2`,
    values,
  );
}

/** The settlement that posted an entry, and the one before it. */
export async function readSettlementsOf(
  source: Queryable,
  { accountId, sequence }: { accountId: string; sequence: number },
): Promise<Partial<Record<'posting' | 'previous', Settlement>>> {
  const [posting, previous] = await readLatest(source, 'first_sequence <= $2', [accountId, sequence]);
  return { posting, previous };
}

/** An account's last settlement, or its last by a recorded time. */
export async function readLastSettlement(
  source: Queryable,
  accountId: string,
  by?: string,
): Promise<Settlement | undefined> {
  return (await readLatest(source, '($2::timestamptz IS NULL OR recorded_at <= $2)', [accountId, by]))[0];
}

/** Throws if newer rules than these have settled in the database. A trigger makes the same check at each write. */
export async function requireNewestRules(source: Queryable, rules: Versions): Promise<void> {
  const [newest = rules] = await source.rows<Versions>(
    'SELECT engine_version AS engine, rates_version AS rates FROM settlements ORDER BY 1 DESC, 2 DESC LIMIT 1',
  );
  if (!isOlder(rules, newest)) return;
  throw new RulesOutdated(
    `these books have been settled with ${describeRules(newest)}, and this process has ${describeRules(rules)}, ` +
      'so it may not settle: upgrade it',
  );
}
