import { earlierOf, type PlainDate } from '#calendar';
import { idsVoidedBy } from '#contract';
import type { LoggedEvent } from '#store';

export function earliest(dates: readonly (PlainDate | null | undefined)[]): PlainDate | undefined {
  const known = dates.filter((date) => date != null);
  return known.length === 0 ? undefined : known.reduce(earlierOf);
}

/** The ids that the events after `seen` void or supersede. They may name events that have not arrived. */
export function idsCancelledSince(log: readonly LoggedEvent[], seen: number): Set<string> {
  return new Set(log.flatMap(({ sequence, event }) => (sequence > seen ? idsVoidedBy(event) : [])));
}
