/** Which events reach too far behind the closing date to enter the log unseen. */
import { createHash } from 'node:crypto';
import { addDays, earlierOf, type PlainDate } from '#calendar';
import { firstDayBilledBy, idsVoidedBy, type BillingEvent } from '#contract';
import { readDatesOf } from '../event-log/fold-events.js';
import type { Queryable } from '../postgres/database.js';
import { readHeldBodies, type NewHold } from './held-events.js';

/** The id follows from the event's name, so it is the same in a preview, and after a database is restored. */
const holdIdOf = ({ accountId, id }: BillingEvent): string =>
  createHash('sha256').update(`${accountId}\t${id}`).digest('hex').slice(0, 20);

/** An event for `*` touches every account, so its closing date is the latest of them all. */
async function readClosingDates(
  source: Queryable,
  events: readonly BillingEvent[],
): Promise<Map<string, PlainDate | null>> {
  const rows = await source.rows<{ accountId: string; date: PlainDate | null }>(
    `SELECT named AS "accountId", CASE named WHEN '*' THEN (SELECT max(closed_through) FROM event_heads)
       ELSE (SELECT max(closed_through) FROM event_heads WHERE account_id IN (named, '*')) END AS date
     FROM unnest($1::text[]) named`,
    [[...new Set(events.map(({ accountId }) => accountId))]],
  );
  return new Map(rows.map(({ accountId, date }) => [accountId, date]));
}

/**
 * The earliest day that each event touches. Other dates in an event, such as `establishedOn`, yield no entry before
 * its `effectiveOn`. A target that is not in the log has billed nothing, so voiding it touches no day.
 */
async function readReaches(source: Queryable, events: readonly BillingEvent[]): Promise<(PlainDate | undefined)[]> {
  const reaches = events.map(firstDayBilledBy);
  const targets = events.flatMap((event, at) =>
    idsVoidedBy(event).map((id) => ({ at, accountId: event.accountId, id })),
  );
  if (targets.length === 0) return reaches;
  const dates = await readDatesOf(source, targets);
  targets.forEach(({ at }, nth) => {
    const date = dates.get(nth);
    if (date) reaches[at] = earlierOf(date, reaches[at] ?? date);
  });
  return reaches;
}

/** Of several events with one id, intake takes the first. */
function firstOfEachId(events: readonly BillingEvent[]): BillingEvent[] {
  const seen = new Set<string>();
  return events.filter(({ accountId, id }) => seen.size < seen.add(`${accountId}\t${id}`).size);
}

/**
 * Tells which of the events intake would hold, and writes nothing. An event whose id is taken, in the log or by a hold,
 * is not among them. Without `holdDays`, holds are off.
 */
export async function findHolds(
  source: Queryable,
  sent: readonly BillingEvent[],
  holdDays: number | undefined,
): Promise<NewHold[]> {
  if (holdDays === undefined || sent.length === 0) return [];
  const events = firstOfEachId(sent);
  const closingDates = await readClosingDates(source, events);
  const reaches = await readReaches(source, events);
  const far = events.flatMap((event, at): NewHold[] => {
    const [reachesBackTo, closedThrough] = [reaches[at], closingDates.get(event.accountId)];
    if (!reachesBackTo || !closedThrough || reachesBackTo >= closedThrough) return [];
    if (addDays(reachesBackTo, holdDays) >= closedThrough) return [];
    return [{ id: holdIdOf(event), event, reachesBackTo, closedThrough }];
  });
  if (far.length === 0) return [];
  const candidates = far.map(({ event }) => event);
  const logged = await readDatesOf(source, candidates);
  const held = await readHeldBodies(source, candidates);
  return far.filter((_, at) => !logged.has(at) && !held.has(at));
}
