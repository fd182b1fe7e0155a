/**
 * Events that wait outside the log, and what was decided about them. Whoever writes either table first calls
 * `pauseIntake`, so both stand still for as long as any other intake runs.
 */
import type { PlainDate } from '#calendar';
import type { BillingEvent, EventOf } from '#contract';
import { bodyOf } from '../event-log/event-bodies.js';
import { columnsOf } from '../postgres/copy.js';
import { oneRow, type Queryable, type Session } from '../postgres/database.js';

export const HOLD_STATUSES = ['open', 'released', 'discarded'] as const;
export type HoldStatus = (typeof HOLD_STATUSES)[number];
export type HoldDecision = Exclude<HoldStatus, 'open'>;

export interface NewHold {
  readonly id: string;
  readonly event: BillingEvent;
  /** The earliest day that the event touches: its own, or that of an event which it voids or supersedes. */
  readonly reachesBackTo: PlainDate;
  /** The closing date when it arrived. */
  readonly closedThrough: PlainDate;
}

export interface Hold extends Omit<NewHold, 'event'> {
  readonly accountId: string;
  readonly eventId: string;
  readonly type: BillingEvent['type'];
  readonly sender: string;
  readonly heldAt: string;
}

export interface HeldEvent extends Hold {
  readonly status: HoldStatus;
  readonly decidedBy: string | null;
  readonly decidedAt: string | null;
  readonly note: string | null;
  readonly event: BillingEvent;
  /** The event as the log will hold it, with every digit of its `meta`. */
  readonly body: string;
}

const HOLDS = 'held_events LEFT JOIN hold_decisions ON hold_id = id';
const IN_SCOPE = '($1::text[] IS NULL OR account_id = ANY($1))';
const HOLD_FIELDS = `id, account_id AS "accountId", event_id AS "eventId", type, reaches_back_to AS "reachesBackTo",
  closed_through AS "closedThrough", sender, held_at AS "heldAt"`;

async function read(source: Queryable, clauses: string, values: readonly unknown[]): Promise<HeldEvent[]> {
  const rows = await source.rows<Omit<HeldEvent, 'event'>>(
    `SELECT ${HOLD_FIELDS}, coalesce(decision, 'open') AS status, decided_by AS "decidedBy", decided_at AS "decidedAt",
       note, body
     FROM ${HOLDS} ${clauses}`,
    values,
  );
  return rows.map((row) => ({ ...row, event: JSON.parse(row.body) as BillingEvent }));
}

/** Counts the holds that wait for a decision, and lists the oldest. Those of `*` count only if `accounts` names it. */
export async function readOpenHolds(
  source: Queryable,
  { accounts, limit }: { accounts?: readonly string[]; limit: number },
): Promise<{ count: number; items: Hold[] }> {
  const open = `FROM ${HOLDS} WHERE ${IN_SCOPE} AND decision IS NULL`;
  const { count } = await oneRow<{ count: number }>(source, `SELECT count(*) ${open}`, [accounts]);
  if (count === 0) return { count, items: [] };
  return {
    count,
    items: await source.rows(`SELECT ${HOLD_FIELDS} ${open} ORDER BY arrival LIMIT $2`, [accounts, limit]),
  };
}

/** Finds the hold of an event, whatever its status. */
export async function readHeldEvent(
  source: Queryable,
  accountId: string,
  eventId: string,
): Promise<HeldEvent | undefined> {
  return (await read(source, 'WHERE account_id = $1 AND event_id = $2', [accountId, eventId]))[0];
}

/** Reads the publications that some accounts hold outside the log, whether open or discarded. */
export async function readHeldPublications(
  source: Queryable,
  accounts: readonly string[],
): Promise<EventOf<'rates.published'>[]> {
  const clauses = "WHERE account_id = ANY($1) AND type = 'rates.published' AND decision IS DISTINCT FROM 'released'";
  return (await read(source, clauses, [accounts]))
    .map(({ event }) => event)
    .filter((event) => event.type === 'rates.published');
}

/** Reads holds in order of arrival. `after` is the id of a hold. */
export function readHoldPage(
  source: Queryable,
  {
    accounts,
    status,
    after,
    limit,
  }: { accounts?: readonly string[]; status: HoldStatus; after: string; limit: number },
): Promise<HeldEvent[]> {
  return read(
    source,
    `WHERE ${IN_SCOPE} AND coalesce(decision, 'open') = $2
       AND arrival > coalesce((SELECT arrival FROM held_events WHERE id = $3 AND ${IN_SCOPE}), 0)
     ORDER BY arrival LIMIT $4`,
    [accounts, status, after, limit],
  );
}

/** Reads the named holds in order of arrival, and leaves out those of other accounts. */
export function readHolds(
  source: Queryable,
  ids: readonly string[],
  accounts?: readonly string[],
): Promise<HeldEvent[]> {
  return read(source, `WHERE ${IN_SCOPE} AND id = ANY($2) ORDER BY arrival`, [accounts, ids]);
}

/** The body that was held under the id of each event, by the index of the event. */
export async function readHeldBodies(source: Queryable, events: readonly BillingEvent[]): Promise<Map<number, string>> {
  const rows = await source.rows<{ nth: number; body: string }>(
    `SELECT nth, body FROM unnest($1::text[], $2::text[]) WITH ORDINALITY sent(account_id, event_id, nth)
       JOIN held_events USING (account_id, event_id)`,
    columnsOf(events, 'accountId', 'id'),
  );
  return new Map(rows.map(({ nth, body }) => [nth - 1, body]));
}

/** When each named event was held, if it was, by the index of its name. */
export async function readHoldTimes(
  source: Queryable,
  names: readonly { accountId: string; id: string }[],
): Promise<Map<number, string>> {
  if (names.length === 0) return new Map();
  const rows = await source.rows<{ nth: number; heldAt: string }>(
    `SELECT nth, held_at AS "heldAt" FROM unnest($1::text[], $2::text[]) WITH ORDINALITY named(account_id, event_id, nth)
       JOIN held_events USING (account_id, event_id)`,
    columnsOf(names, 'accountId', 'id'),
  );
  return new Map(rows.map(({ nth, heldAt }) => [nth - 1, heldAt]));
}

export async function insertHolds(session: Session, holds: readonly NewHold[], sender: string): Promise<void> {
  const events = holds.map(({ event }) => event);
  await session.rows(
    `INSERT INTO held_events (id, reaches_back_to, closed_through, account_id, event_id, type, body, sender, held_at)
     SELECT *, $8, $9 FROM unnest($1::text[], $2::date[], $3::date[], $4::text[], $5::text[], $6::text[], $7::text[])`,
    [
      ...columnsOf(holds, 'id', 'reachesBackTo', 'closedThrough'),
      ...columnsOf(events, 'accountId', 'id', 'type'),
      events.map(bodyOf),
      sender,
      await session.now(),
    ],
  );
}

export async function insertDecisions(
  session: Session,
  ids: readonly string[],
  { decision, decidedBy, note }: { decision: HoldDecision; decidedBy: string; note?: string },
): Promise<void> {
  await session.rows(
    'INSERT INTO hold_decisions (hold_id, decision, decided_by, note) SELECT unnest($1::text[]), $2, $3, $4',
    [ids, decision, decidedBy, note],
  );
}
