import type { PlainDate } from '#calendar';
import type { PlanView } from '#engine';
import { columnsOf } from './copy.js';
import { oneRow, type Queryable, type Session } from './database.js';

/** An account that is locked for settling. */
export interface LockedAccount {
  readonly accountId: string;
  readonly sequence: number;
  readonly hash: string;
  readonly eventsSeen: number;
  readonly generalSeen: number;
  /** What the ledger is closed through so far. */
  readonly closedThrough: PlainDate | null;
  readonly eventsLogged: number;
  /** The latest close in the account's own log. */
  readonly ownClose: PlainDate | null;
}

export interface SettledHead {
  readonly accountId: string;
  readonly sequence: number;
  readonly hash: string;
  readonly eventsSeen: number;
  readonly generalSeen: number;
  readonly closedThrough: PlainDate;
  /** Left as they are when there was no fold. */
  readonly plans?: readonly PlanView[];
  readonly circuits?: number;
}

export interface WaitingFilter {
  readonly accountId?: string;
  readonly lastArrival: number;
  /** Whether to include accounts that failed and whose retry is not yet due. */
  readonly retryNow: boolean;
  /** Counts every account that has a closing date as waiting, with nothing of it settled. */
  readonly rebuild?: boolean;
}

export interface WaitingAccount {
  readonly accountId: string;
  /** About how many circuits its fold will hold. */
  readonly weight: number;
}

const RETRY_SECONDS = 60;

const SELECT_PROGRESS = `SELECT account_id AS "accountId", head.sequence, encode(head.hash, 'hex') AS hash,
    events_seen AS "eventsSeen", general_seen AS "generalSeen", head.closed_through AS "closedThrough",
    own.sequence AS "eventsLogged", own.closed_through AS "ownClose"
  FROM ledger_heads head JOIN event_heads own USING (account_id)`;

/** The view `waiting_accounts`, or for a rebuild its columns for every account that has a closing date. */
function waitingAccounts(rebuild = false): string {
  if (!rebuild) return 'waiting_accounts';
  return `(SELECT head.account_id, arrival, 0 AS circuits, own.sequence AS unseen, retry_at
    FROM ledger_heads head JOIN event_heads own USING (account_id) JOIN event_heads general ON general.account_id = '*'
    WHERE coalesce(own.closed_through, general.closed_through) IS NOT NULL) waiting`;
}

/** The same figures, without the lock. */
export async function readProgress(source: Queryable, accountId: string): Promise<LockedAccount | undefined> {
  const [account] = await source.rows<LockedAccount>(`${SELECT_PROGRESS} WHERE account_id = $1`, [accountId]);
  return account;
}

export async function readLastArrival(source: Queryable): Promise<number> {
  return (await oneRow<{ last: number }>(source, 'SELECT coalesce(max(arrival), 0) AS last FROM ledger_heads')).last;
}

export function readWaiting(
  source: Queryable,
  { accountId, lastArrival, retryNow, rebuild }: WaitingFilter,
  { after, limit }: { after: string; limit: number },
): Promise<WaitingAccount[]> {
  return source.rows(
    `SELECT account_id AS "accountId", circuits + unseen AS weight FROM ${waitingAccounts(rebuild)}
     WHERE account_id > $1 AND ($2::text IS NULL OR account_id = $2) AND arrival <= $3
       AND ($4 OR retry_at IS NULL OR retry_at <= now())
     ORDER BY account_id LIMIT $5`,
    [after, accountId, lastArrival, retryNow, limit],
  );
}

/** Locks the accounts, and returns those that still wait. */
export async function lockWaiting(
  session: Session,
  accountIds: readonly string[],
  whenHeld: 'skip' | 'wait',
  rebuild = false,
): Promise<LockedAccount[]> {
  const locked = await session.rows<{ id: string }>(
    `SELECT account_id AS id FROM ledger_heads WHERE account_id = ANY($1) ORDER BY account_id
     FOR UPDATE ${whenHeld === 'skip' ? 'SKIP LOCKED' : ''}`,
    [accountIds],
  );
  // A second statement: one that waited for its lock would see joined rows as they were before the wait.
  return session.rows(
    `${SELECT_PROGRESS} JOIN ${waitingAccounts(rebuild)} USING (account_id)
     WHERE account_id = ANY($1) ORDER BY account_id`,
    columnsOf(locked, 'id'),
  );
}

export async function saveHeads(session: Session, heads: readonly SettledHead[]): Promise<void> {
  await session.rows(
    `UPDATE ledger_heads head
     SET sequence = new.sequence, hash = decode(new.hash, 'hex'), events_seen = new.own, general_seen = new.general,
       closed_through = new.through, circuits = coalesce(new.circuits, head.circuits),
       plans = coalesce(new.plans::json, head.plans), failure = NULL, retry_at = NULL
     FROM unnest($1::text[], $2::bigint[], $3::text[], $4::bigint[], $5::bigint[], $6::date[], $7::int[], $8::text[])
       new(id, sequence, hash, own, general, through, circuits, plans)
     WHERE head.account_id = new.id`,
    [
      ...columnsOf(heads, 'accountId', 'sequence', 'hash', 'eventsSeen', 'generalSeen', 'closedThrough', 'circuits'),
      heads.map(({ plans }) => plans && JSON.stringify(plans)),
    ],
  );
}

export async function saveFailure(source: Queryable, accountId: string, failure: string): Promise<void> {
  await source.rows(
    `UPDATE ledger_heads SET failure = $2, retry_at = now() + make_interval(secs => $3)
     WHERE account_id = $1 AND EXISTS (SELECT FROM waiting_accounts WHERE account_id = $1)`,
    [accountId, failure.replaceAll('\0', ''), RETRY_SECONDS],
  );
}
