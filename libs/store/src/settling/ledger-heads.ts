/** The head of a ledger is the lock for settling, a copy of the account's progress, and its stored plans. */
import type { Versions } from '#audit';
import type { PlainDate } from '#calendar';
import type { PlanView } from '#contract';
import type { Amount } from '#money';
import type { LogsSeen } from '../event-log/arrivals.js';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable, type Session } from '../postgres/database.js';
import { readProgressOf, type Progress } from './progress.js';

export interface SettledHead {
  readonly accountId: string;
  readonly sequence: number;
  readonly hash: string;
  readonly eventsSeen: number;
  readonly generalSeen: number;
  readonly closedThrough: PlainDate;
  /** The stored plans and circuits are kept when these are missing, as they are when no fold was needed. */
  readonly plans?: readonly PlanView[];
  readonly circuits?: number;
}

/** What newer rules would change in an account's closed days. */
export interface Restatement {
  readonly billedUnder: Versions;
  readonly dueUnder: Versions;
  readonly entries: number;
  readonly total: Amount;
}

export interface AccountSelection {
  /** Default: all. */
  readonly accounts?: readonly string[];
  /**
   * - `due`: the accounts that wait, except those that failed lately or wait for a person;
   * - `waiting`: all that wait;
   * - `closed`: all that have a closing date;
   * - `all`: every account.
   */
  readonly which: 'due' | 'waiting' | 'closed' | 'all';
  /** The rules of this process. An account that was settled under others waits. */
  readonly rules: Versions;
}

export interface WeighedAccount {
  readonly accountId: string;
  /** About how many circuits its fold will hold. */
  readonly weight: number;
}

const RETRY_SECONDS = 60;

const HEADS = `ledger_heads head JOIN event_heads own USING (account_id)
  JOIN event_heads general ON general.account_id = '*'`;

/** A restatement is worked out again only when this key has changed. */
const restatementKey = (own: string | number, general: string | number, { engine, rates }: Versions): string =>
  `concat_ws(' ', ${own}, ${general}, ${engine}, ${rates})`;

/** Both tables are named, so that PostgreSQL reads neither of them whole for a few accounts. */
const isAmong = (accounts: string): string =>
  `(${accounts}::text[] IS NULL OR (head.account_id = ANY(${accounts}) AND own.account_id = ANY(${accounts})))`;

function conditionFor({ which, rules }: AccountSelection): string {
  const closed = 'coalesce(own.closed_through, general.closed_through) IS NOT NULL';
  const waiting = `${closed} AND (own.sequence <> events_seen OR general.sequence <> general_seen
    OR (engine_version, rates_version) <> (${rules.engine}, ${rules.rates}))`;
  const due = `${waiting} AND (retry_at IS NULL OR retry_at <= now())
    AND restatement_key IS DISTINCT FROM ${restatementKey('own.sequence', 'general.sequence', rules)}`;
  return { all: 'true', closed, waiting, due }[which];
}

export async function readLastArrival(source: Queryable): Promise<number> {
  return (await oneRow<{ last: number }>(source, 'SELECT coalesce(max(arrival), 0) AS last FROM ledger_heads')).last;
}

export function readSelected(
  source: Queryable,
  selection: AccountSelection,
  { after, limit, lastArrival }: { after: string; limit: number; lastArrival: number },
): Promise<WeighedAccount[]> {
  const weight = selection.which === 'closed' ? 'own.sequence' : 'circuits + abs(own.sequence - events_seen)';
  return source.rows(
    `SELECT head.account_id AS "accountId", ${weight} AS weight FROM ${HEADS}
     WHERE head.account_id > $1 AND own.account_id > $1 AND ${isAmong('$2')}
       AND arrival <= $3 AND ${conditionFor(selection)}
     ORDER BY head.account_id LIMIT $4`,
    [after, selection.accounts, lastArrival, limit],
  );
}

export async function countSelected(source: Queryable, selection: AccountSelection): Promise<number> {
  const sql = `SELECT count(*) FROM ${HEADS}
    WHERE ${isAmong('$1')} AND ${conditionFor(selection)}`;
  return (await oneRow<{ count: number }>(source, sql, [selection.accounts])).count;
}

export async function readSelectedIds(source: Queryable, selection: AccountSelection): Promise<string[]> {
  const sql = `SELECT head.account_id AS id FROM ${HEADS} WHERE ${isAmong('$1')} AND ${conditionFor(selection)}`;
  return (await source.rows<{ id: string }>(sql, [selection.accounts])).map(({ id }) => id);
}

export async function lockLedgerHeads(
  session: Session,
  accountIds: readonly string[],
  whenHeld: 'skip' | 'wait',
): Promise<string[]> {
  const locked = await session.rows<{ id: string }>(
    `SELECT account_id AS id FROM ledger_heads WHERE account_id = ANY($1) ORDER BY account_id
     FOR UPDATE ${whenHeld === 'skip' ? 'SKIP LOCKED' : ''}`,
    [accountIds],
  );
  return locked.map(({ id }) => id);
}

/** Locks the accounts, and returns the progress of those that the selection still covers. */
export async function lockSelected(
  session: Session,
  accountIds: readonly string[],
  selection: AccountSelection & { readonly whenHeld: 'skip' | 'wait' },
): Promise<Progress[]> {
  const locked = await lockLedgerHeads(session, accountIds, selection.whenHeld);
  // This is a second statement, because one that had waited for a lock would see joined rows as they were before the
  // wait.
  return readProgressOf(session, await readSelectedIds(session, { ...selection, accounts: locked }));
}

export async function saveHeads(session: Session, heads: readonly SettledHead[], rules: Versions): Promise<void> {
  await session.rows(
    `UPDATE ledger_heads head
     SET sequence = new.sequence, hash = decode(new.hash, 'hex'), events_seen = new.own, general_seen = new.general,
       closed_through = new.through, circuits = coalesce(new.circuits, head.circuits),
       plans = coalesce(new.plans::json, head.plans), engine_version = $9, rates_version = $10,
       failure = NULL, retry_at = NULL, restatement = NULL, restatement_key = NULL
     FROM unnest($1::text[], $2::bigint[], $3::text[], $4::bigint[], $5::bigint[], $6::date[], $7::int[], $8::text[])
       new(id, sequence, hash, own, general, through, circuits, plans)
     WHERE head.account_id = new.id`,
    [
      ...columnsOf(heads, 'accountId', 'sequence', 'hash', 'eventsSeen', 'generalSeen', 'closedThrough', 'circuits'),
      heads.map(({ plans }) => plans && JSON.stringify(plans)),
      rules.engine,
      rules.rates,
    ],
  );
}

/** Puts an account on the work list. `seen` is how long its logs were when the restatement was worked out. */
export async function saveRestatement(
  session: Session,
  accountId: string,
  restatement: Restatement,
  seen: LogsSeen,
): Promise<void> {
  await session.rows(
    `UPDATE ledger_heads SET restatement = $2, failure = NULL, retry_at = NULL,
       restatement_key = ${restatementKey(seen.own, seen.general, restatement.dueUnder)} WHERE account_id = $1`,
    [accountId, JSON.stringify(restatement)],
  );
}

export async function saveFailure(
  source: Queryable,
  accountId: string,
  failure: string,
  rules: Versions,
): Promise<void> {
  await source.rows(
    `UPDATE ledger_heads SET failure = $2, retry_at = now() + make_interval(secs => $3) WHERE account_id = $1
       AND EXISTS (SELECT FROM ${HEADS} WHERE head.account_id = $1 AND ${conditionFor({ which: 'waiting', rules })})`,
    [accountId, failure.replaceAll('\0', ''), RETRY_SECONDS],
  );
}
