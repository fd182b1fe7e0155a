import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, idsVoidedBy, type BillingEvent } from '#contract';
import { EVENT_COLUMNS, eventLine, type EventRow } from '#audit';
import { columnsOf, CopyBuffer } from './copy.js';
import { oneRow, type Queryable, type Session } from './database.js';
import { bodyOf, isSameBody } from './event-body.js';
import { lock } from './locks.js';

export interface EventHead {
  readonly accountId: string;
  sequence: number;
  hash: string;
  eventCount: number;
  closedThrough: PlainDate | null;
}

export interface Intake {
  readonly accepted: number;
  readonly duplicates: number;
  /** The indexes of the events whose id is taken by other content. */
  readonly conflicts: number[];
}

const HEAD_FIELDS = `account_id AS "accountId", sequence, encode(hash, 'hex') AS hash,
  event_count AS "eventCount", closed_through AS "closedThrough"`;

export function readGeneralHead(source: Queryable): Promise<EventHead> {
  return oneRow(source, `SELECT ${HEAD_FIELDS} FROM event_heads WHERE account_id = $1`, [EVERY_ACCOUNT]);
}

/** Locks the heads in sorted order, so that two intakes cannot deadlock, and opens the accounts that are new. */
async function lockHeads(session: Session, accountIds: Iterable<string>): Promise<Map<string, EventHead>> {
  const heads = await session.rows<EventHead>(
    `INSERT INTO event_heads (account_id) SELECT id FROM unnest($1::text[]) id ORDER BY id COLLATE "C"
     ON CONFLICT (account_id) DO UPDATE SET sequence = event_heads.sequence RETURNING ${HEAD_FIELDS}`,
    [[...new Set(accountIds)]],
  );
  // Only new ones: even DO NOTHING would wait for a settlement that has updated the row.
  const opened = heads.filter((head) => head.sequence === 0 && head.accountId !== EVERY_ACCOUNT);
  if (opened.length > 0) {
    await session.rows(
      `INSERT INTO ledger_heads (account_id, closed_through)
       SELECT unnest($1::text[]), closed_through FROM event_heads WHERE account_id = '*' ON CONFLICT DO NOTHING`,
      columnsOf(opened, 'accountId'),
    );
  }
  return new Map(heads.map((head) => [head.accountId, head]));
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
  const effectiveOn = event.type === 'event.voided' ? null : event.effectiveOn;
  return { accountId, id, type, effectiveOn, cancelsOthers: idsVoidedBy(event).length > 0, body };
}

/** Appends the events that are neither duplicates nor conflicts. To store none of them, roll back. */
export async function appendEvents(session: Session, events: readonly BillingEvent[], sender: string): Promise<Intake> {
  // A new account takes the general closing date, which therefore must not move until this commits.
  await lock(session, 'generalClose', 'shared');
  const heads = await lockHeads(
    session,
    events.map((event) => event.accountId),
  );
  const bodies = await storedBodies(
    session,
    events.filter((event) => heads.get(event.accountId)?.eventCount !== 0),
  );
  const rows: EventRow[] = [];
  const conflicts: number[] = [];
  events.forEach((event, index) => {
    const known = bodies.of(event.accountId);
    const body = bodyOf(event);
    const earlier = known.get(event.id);
    if (earlier === undefined) {
      known.set(event.id, body);
      rows.push(rowOf(event, body));
    } else if (!isSameBody(earlier, body)) conflicts.push(index);
  });
  if (rows.length > 0) await append(session, heads, rows, sender);
  return { accepted: rows.length, duplicates: events.length - rows.length - conflicts.length, conflicts };
}

/** Records a close of one account, or of `*`, unless its books are already closed that far. */
export async function appendClose(
  session: Session,
  { accountId, through, sender }: { accountId: string; through: PlainDate; sender: string },
): Promise<void> {
  const advances = (head?: EventHead): boolean => through > (head?.closedThrough ?? '');
  await lock(session, 'generalClose', accountId === EVERY_ACCOUNT ? undefined : 'shared');
  if (!advances(await readGeneralHead(session))) return;
  const heads = await lockHeads(session, [accountId]);
  if (!advances(heads.get(accountId))) return;
  const type = 'books.closed';
  const body = JSON.stringify({ type, accountId, through });
  const row = { accountId, id: null, type, effectiveOn: through, cancelsOthers: false, body };
  await append(session, heads, [row], sender);
}
