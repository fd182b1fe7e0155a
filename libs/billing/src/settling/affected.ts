import { earlierOf, type PlainDate } from '#calendar';
import { idsVoidedBy } from '#contract';
import type { LoggedEvent } from '#store';

export function earliest(dates: readonly (PlainDate | null | undefined)[]): PlainDate | undefined {
  const known = dates.filter((date) => date != null);
  return known.length === 0 ? undefined : known.reduce(earlierOf);
}

/**
 * The ids of the events whose standing may have changed since `seen`. Chains are followed, since cancelling an event
 * also decides the fate of the one that it superseded.
 */
export function idsCancelledSince(log: readonly LoggedEvent[], seen: number): Set<string> {
  const targets = new Map(log.map(({ event }) => [event.id, idsVoidedBy(event)]));
  const ids = new Set(log.flatMap(({ sequence, event }) => (sequence > seen ? idsVoidedBy(event) : [])));
  // A set's iterator also visits what is added on the way.
  for (const id of ids) for (const target of targets.get(id) ?? []) ids.add(target);
  return ids;
}
