/** What settling reads from the log. Each function serves a whole batch of accounts with one query. */
import type { PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import { columnsOf } from '../postgres/copy.js';
import type { Queryable } from '../postgres/database.js';

export interface LoggedEvent {
  readonly sequence: number;
  readonly event: BillingEvent;
}

/** An account's log up to `eventsLogged`. Intake may add more meanwhile; that is left to the next settlement. */
export interface LogExtent {
  readonly accountId: string;
  readonly eventsLogged: number;
}

// The index events_always_needed has this same condition.
const ALWAYS_NEEDED = "(cancels_others OR type IN ('rates.published', 'readings.chosen'))";

// This is `firstDayBilledBy` in SQL.
const FIRST_DAY_BILLED = "CASE WHEN type <> 'account.described' THEN effective_on END";

async function readEvents(
  source: Queryable,
  logs: readonly (LogExtent & { after?: PlainDate })[],
  condition: string,
): Promise<Map<string, LoggedEvent[]>> {
  // OFFSET 0 keeps this an index scan per account, whatever the planner guesses about the arrays.
  const rows = await source.rows<{ accountId: string; sequence: number; body: string }>(
    `SELECT log.account_id AS "accountId", found.*
     FROM unnest($1::text[], $2::bigint[], $3::date[]) log(account_id, last, after),
       LATERAL (SELECT sequence, body FROM events WHERE account_id = log.account_id AND ${condition} OFFSET 0) found
     WHERE found.sequence <= log.last`,
    columnsOf(logs, 'accountId', 'eventsLogged', 'after'),
  );
  const events = new Map(logs.map((log): [string, LoggedEvent[]] => [log.accountId, []]));
  for (const { accountId, sequence, body } of rows) {
    events.get(accountId)?.push({ sequence, event: JSON.parse(body) as BillingEvent });
  }
  return events;
}

/** Reads the events that a fold needs whatever snapshot it starts from: publications, choices of readings, voids and superseding events. */
export function readAlwaysNeeded(source: Queryable, logs: readonly LogExtent[]): Promise<Map<string, LoggedEvent[]>> {
  return readEvents(source, logs, ALWAYS_NEEDED);
}

/** Reads the remaining events that take effect after `after`, or all of them if it is not given. */
export function readEventsAfter(
  source: Queryable,
  logs: readonly (LogExtent & { after?: PlainDate })[],
): Promise<Map<string, LoggedEvent[]>> {
  const isLater = "effective_on > coalesce(log.after, '-infinity')";
  return readEvents(source, logs, `${isLater} AND id IS NOT NULL AND NOT ${ALWAYS_NEEDED}`);
}

/** Per account, the earliest date among its events after `eventsSeen` and the events named. */
export async function readEarliestDates(
  source: Queryable,
  logs: readonly (LogExtent & { eventsSeen: number })[],
  named: readonly { accountId: string; id: string }[],
): Promise<Map<string, PlainDate | null>> {
  const rows = await source.rows<{ accountId: string; date: PlainDate | null }>(
    `SELECT account_id AS "accountId", min(effective_on) AS date FROM (
       SELECT log.account_id, unseen.effective_on
       FROM unnest($1::text[], $2::bigint[], $3::bigint[]) log(account_id, seen, last),
         LATERAL (SELECT ${FIRST_DAY_BILLED} AS effective_on FROM events WHERE account_id = log.account_id
                  AND sequence > log.seen AND sequence <= log.last AND id IS NOT NULL OFFSET 0) unseen
       UNION ALL
       SELECT account_id, (SELECT ${FIRST_DAY_BILLED} FROM events WHERE account_id = named.account_id AND id = named.id)
       FROM unnest($4::text[], $5::text[]) named(account_id, id)
     ) dates GROUP BY account_id`,
    [...columnsOf(logs, 'accountId', 'eventsSeen', 'eventsLogged'), ...columnsOf(named, 'accountId', 'id')],
  );
  return new Map(rows.map((row) => [row.accountId, row.date]));
}

/** Returns the first day that each named event in the log bills, by its index. A void or a description has none. */
export async function readDatesOf(
  source: Queryable,
  named: readonly { accountId: string; id: string }[],
): Promise<Map<number, PlainDate | null>> {
  const rows = await source.rows<{ nth: number; date: PlainDate | null }>(
    `SELECT nth, found.effective_on AS date FROM unnest($1::text[], $2::text[]) WITH ORDINALITY named(account_id, id, nth),
       LATERAL (SELECT ${FIRST_DAY_BILLED} AS effective_on FROM events
                WHERE account_id = named.account_id AND id = named.id LIMIT 1) found`,
    columnsOf(named, 'accountId', 'id'),
  );
  return new Map(rows.map(({ nth, date }) => [nth - 1, date]));
}

/** An account may exist with no event, because a close opens it too. */
export async function hasEvents(source: Queryable, accountId: string): Promise<boolean> {
  return (
    (await source.rows('SELECT FROM events WHERE account_id = $1 AND id IS NOT NULL LIMIT 1', [accountId])).length > 0
  );
}
