/** Turns the rows of a log into the facts that the checks take. */
import { laterOf, type PlainDate } from '#calendar';
import type { BillingEvent } from '#contract';
import type { Arrival } from '#findings';
import type { LogLength, LogRow } from '#store';

const ACCOUNTS_PER_BATCH = 200;
const EVENTS_PER_BATCH = 5_000;

export type Close = Extract<LogRow, { closesThrough: PlainDate }>;

export const closesIn = (log: readonly LogRow[]): Close[] => log.filter((row) => 'closesThrough' in row);

export const eventsIn = (log: readonly LogRow[]): BillingEvent[] =>
  log.flatMap((row) => ('event' in row ? [row.event] : []));

/** Leaves out the events that the log holds already, and any that repeats an id. */
export function unsentAmong(events: readonly BillingEvent[], log: readonly LogRow[]): BillingEvent[] {
  if (events.length === 0) return [];
  const ids = new Set(eventsIn(log).map(({ id }) => id));
  return events.filter(({ id }) => !ids.has(id) && ids.add(id));
}

/** Gives each event the closing date that stood when it arrived. The supposed events arrive last. */
export function arrivalsOf(
  log: readonly LogRow[],
  generalCloses: readonly Close[],
  supposed: readonly BillingEvent[],
): { arrivals: Arrival[]; closedThrough: PlainDate | null } {
  const arrivals: Arrival[] = [];
  let closedThrough = null as PlainDate | null;
  const pass = ({ closesThrough }: Close): void => {
    closedThrough = laterOf(closedThrough ?? closesThrough, closesThrough);
  };
  let passed = 0;
  for (const row of log) {
    for (let next; (next = generalCloses[passed]) && next.recordedAt <= row.recordedAt; passed += 1) pass(next);
    if ('event' in row) arrivals.push({ event: row.event, closedThrough });
    else pass(row);
  }
  generalCloses.slice(passed).forEach(pass);
  for (const event of supposed) arrivals.push({ event, closedThrough });
  return { arrivals, closedThrough };
}

/** Groups accounts so that the logs of one group can be held in memory and checked in a moment. */
export function* inBatches(accounts: Iterable<LogLength>): Generator<string[], undefined> {
  let batch: string[] = [];
  let events = 0;
  for (const { accountId, length } of accounts) {
    if (batch.length === ACCOUNTS_PER_BATCH || (batch.length > 0 && events + length > EVENTS_PER_BATCH)) {
      yield batch;
      batch = [];
      events = 0;
    }
    batch.push(accountId);
    events += length;
  }
  if (batch.length > 0) yield batch;
}
