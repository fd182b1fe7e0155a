import { EVENT_COLUMNS, eventLine, type EventRow } from '#audit';
import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, idsVoidedBy, isDated, type BillingEvent } from '#contract';
import { findHolds } from '../holds/find-holds.js';
import { insertHolds, readHeldBodies, type HeldEvent } from '../holds/held-events.js';
import { columnsOf, CopyBuffer } from '../postgres/copy.js';
import type { Session } from '../postgres/database.js';
import { lock, shareAndAsk } from '../postgres/locks.js';
import { bodyOf, isSameBody } from './event-bodies.js';
import { lockEventHeads, mendEventHeads, pauseIntake, readGeneralHead, type EventHead } from './event-heads.js';

export interface Intake {
  readonly accepted: number;
  readonly duplicates: number;
  /** How many wait outside the log for a person. It is missing when holds are off. */
  readonly held?: number;
  /** The indexes of the events whose id is taken by other content. */
  readonly conflicts: number[];
}

async function append(
  session: Session,
  heads: Map<string, EventHead>,
  rows: EventRow[],
  sender: string,
): Promise<void> {
  const recordedAt = await session.now();
  const buffer = new CopyBuffer(session, `events (${EVENT_COLUMNS}, hash)`);
  for (const row of rows) {
    const head = heads.get(row.accountId);
    if (!head) throw new Error(`The log of account ${row.accountId} is not locked.`);
    head.sequence += 1;
    head.hash = buffer.addChained(head.hash, eventLine(row, { sequence: head.sequence, recordedAt, sender }));
    if (row.id === null) head.closedThrough = row.effectiveOn;
    else head.eventCount += 1;
    if (buffer.isFull) await buffer.flush();
  }
  await buffer.flush();
  await session.rows(
    `UPDATE event_heads head
     SET sequence = new.sequence, hash = decode(new.hash, 'hex'), event_count = new.count, closed_through = new.through
     FROM unnest($1::text[], $2::bigint[], $3::text[], $4::bigint[], $5::date[]) new(id, sequence, hash, count, through)
     WHERE head.account_id = new.id`,
    columnsOf([...heads.values()], 'accountId', 'sequence', 'hash', 'eventCount', 'closedThrough'),
  );
}

/** The bodies of events, by account and id. */
class Bodies {
  private readonly accounts = new Map<string, Map<string, string>>();

  of(accountId: string): Map<string, string> {
    let bodies = this.accounts.get(accountId);
    if (!bodies) this.accounts.set(accountId, (bodies = new Map<string, string>()));
    return bodies;
  }
}

async function storedBodies(session: Session, events: readonly BillingEvent[]): Promise<Bodies> {
  const bodies = new Bodies();
  if (events.length === 0) return bodies;
  const rows = await session.rows<{ accountId: string; id: string; body: string }>(
    `SELECT sent.account_id AS "accountId", sent.id, stored.body
     FROM unnest(string_to_array($1, E'\\t'), string_to_array($2, E'\\t')) sent(account_id, id),
       LATERAL (SELECT body FROM events WHERE account_id = sent.account_id AND id = sent.id LIMIT 1) stored`,
    // Ids hold no tab, and joining them is much quicker than the driver's quoting of an array.
    columnsOf(events, 'accountId', 'id').map((column) => column.join('\t')),
  );
  for (const { accountId, id, body } of rows) bodies.of(accountId).set(id, body);
  return bodies;
}

function rowOf(event: BillingEvent, body: string): EventRow {
  const { accountId, id, type } = event;
  const effectiveOn = isDated(event) ? event.effectiveOn : null;
  return { accountId, id, type, effectiveOn, cancelsOthers: idsVoidedBy(event).length > 0, body };
}

interface Sorted {
  readonly heads: Map<string, EventHead>;
  /** The events that are neither duplicates nor conflicts, and their rows. */
  readonly fresh: BillingEvent[];
  readonly rows: EventRow[];
  readonly conflicts: number[];
}

/** Locks the logs, and compares each event with what already has its id. A hold keeps its id even with holds off. */
async function lockAndSort(session: Session, events: readonly BillingEvent[]): Promise<Sorted> {
  // A new account takes the general closing date, which therefore must not move until this commits.
  const hasHolds = await shareAndAsk(session, 'generalClose', 'EXISTS (SELECT FROM held_events)');
  const heldBodies = hasHolds ? await readHeldBodies(session, events) : new Map<number, string>();
  // Locking a head opens its account, which a held event must not do.
  const forLog = hasHolds ? events.filter((_, index) => !heldBodies.has(index)) : events;
  const heads = await lockEventHeads(
    session,
    forLog.map((event) => event.accountId),
  );
  const bodies = await storedBodies(
    session,
    forLog.filter((event) => heads.get(event.accountId)?.sequence !== 0),
  );
  const fresh: BillingEvent[] = [];
  const rows: EventRow[] = [];
  const conflicts: number[] = [];
  events.forEach((event, index) => {
    const known = bodies.of(event.accountId);
    const body = bodyOf(event);
    const earlier = heldBodies.get(index) ?? known.get(event.id);
    if (earlier === undefined) {
      known.set(event.id, body);
      fresh.push(event);
      rows.push(rowOf(event, body));
    } else if (!isSameBody(earlier, body)) conflicts.push(index);
  });
  return { heads, fresh, rows, conflicts };
}

/**
 * Holding is rare, so the events are first sorted under the usual locks. If any must be held, those locks are given up,
 * with the accounts that they opened, and the work is done again while all other intake waits.
 */
async function holdAndSort(
  session: Session,
  events: readonly BillingEvent[],
  sender: string,
  holdDays: number,
): Promise<Sorted & { held: number }> {
  await session.rows('SAVEPOINT before_locks');
  const sorted = await lockAndSort(session, events);
  if ((await findHolds(session, sorted.fresh, holdDays)).length === 0) return { ...sorted, held: 0 };
  await session.rows('ROLLBACK TO before_locks');
  await pauseIntake(session);
  const holds = await findHolds(session, sorted.fresh, holdDays);
  await insertHolds(session, holds, sender);
  return { ...(await lockAndSort(session, events)), held: holds.length };
}

/**
 * Appends the events that are neither duplicates nor conflicts, but holds those that reach more than `holdDays` behind
 * the closing date. To store none of them, roll back.
 */
export async function appendEvents(
  session: Session,
  events: readonly BillingEvent[],
  sender: string,
  holdDays?: number,
): Promise<Intake> {
  const { heads, rows, conflicts, held }: Sorted & { held?: number } =
    holdDays === undefined ? await lockAndSort(session, events) : await holdAndSort(session, events, sender, holdDays);
  if (rows.length > 0) await append(session, heads, rows, sender);
  const duplicates = events.length - rows.length - conflicts.length - (held ?? 0);
  return { accepted: rows.length, duplicates, ...(held !== undefined && { held }), conflicts };
}

/**
 * Appends held events as they were sent, each under its sender's name. Release 0.1.0 knows no holds, and may have logged
 * one of the ids meanwhile: this returns the holds whose id the log has with other content.
 */
export async function appendReleased(session: Session, holds: readonly HeldEvent[]): Promise<HeldEvent[]> {
  const events = holds.map(({ event }) => event);
  const heads = await lockEventHeads(
    session,
    events.map(({ accountId }) => accountId),
  );
  const bodies = await storedBodies(session, events);
  const loggedAs = ({ accountId, eventId }: HeldEvent): string | undefined => bodies.of(accountId).get(eventId);
  for (const sender of new Set(holds.map((hold) => hold.sender))) {
    const fresh = holds.filter((hold) => hold.sender === sender && loggedAs(hold) === undefined);
    await append(
      session,
      heads,
      fresh.map(({ event, body }) => rowOf(event, body)),
      sender,
    );
  }
  return holds.filter((hold) => !isSameBody(loggedAs(hold) ?? hold.body, hold.body));
}

/** Makes the senders of rate tables take turns, so that each table ranks after those already recorded. */
export const lockRateTables = (session: Session): Promise<void> => lock(session, 'rateTables');

/** Records a close of one account, or of `*`, unless its books are already closed that far. */
export async function appendClose(
  session: Session,
  { accountId, through, sender }: { accountId: string; through: PlainDate; sender: string },
): Promise<void> {
  const advances = (head?: EventHead): boolean => through > (head?.closedThrough ?? '');
  await lock(session, 'generalClose', accountId === EVERY_ACCOUNT ? undefined : 'shared');
  if (!advances(await readGeneralHead(session))) return;
  const heads = await lockEventHeads(session, [accountId]);
  for (const head of await mendEventHeads(session, [accountId])) heads.set(accountId, head);
  if (!advances(heads.get(accountId))) return;
  const type = 'books.closed';
  const body = JSON.stringify({ type, accountId, through });
  const row = { accountId, id: null, type, effectiveOn: through, cancelsOthers: false, body };
  await append(session, heads, [row], sender);
}
