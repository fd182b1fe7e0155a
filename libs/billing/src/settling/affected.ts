import { earlierOf, type PlainDate } from '#calendar';
import { idsVoidedBy, type BillingEvent } from '#contract';
import type { LoggedEvent } from '#store';

export function earliest(dates: readonly (PlainDate | null | undefined)[]): PlainDate | undefined {
  const known = dates.filter((date) => date != null);
  return known.length === 0 ? undefined : known.reduce(earlierOf);
}

/** The ids that the events after `seen` void or supersede. They may name events that have not arrived. */
export function idsCancelledSince(log: readonly LoggedEvent[], seen: number): Set<string> {
  return new Set(log.flatMap(({ sequence, event }) => (sequence > seen ? idsVoidedBy(event) : [])));
}

/** Numbers supposed events as if they had been appended to a log of the given length. */
export const loggedAfter = (length: number, events: readonly BillingEvent[]): LoggedEvent[] =>
  events.map((event, at) => ({ sequence: length + at + 1, event }));
