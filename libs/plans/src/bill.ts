import { monthOf, type PlainDate } from '#calendar';
import { entryId, EVERY_ACCOUNT, isSameEvent, Refusal, type BillingEvent, type Entry } from '#contract';
import type { Fold } from '#engine';
import { createEngine } from './tariffs.js';

/** Groups events by account and drops duplicates. An id that is used twice with different content is refused. */
export function eventsByAccount(events: Iterable<BillingEvent>): Map<string, BillingEvent[]> {
  const accounts = new Map<string, Map<string, BillingEvent>>();
  for (const event of events) {
    let known = accounts.get(event.accountId);
    if (known === undefined) accounts.set(event.accountId, (known = new Map<string, BillingEvent>()));
    const earlier = known.get(event.id);
    if (earlier === undefined) known.set(event.id, event);
    else if (!isSameEvent(earlier, event)) {
      const message = `${event.id} is used twice in account ${event.accountId}, with different content`;
      throw new Refusal([{ eventId: event.id, field: 'id', message }], 'conflict');
    }
  }
  return new Map([...accounts].map(([accountId, known]) => [accountId, [...known.values()]]));
}

/** Yields one account's entries, numbered from 1 as in a ledger that never needed a correction. */
export function* numberedEntries(accountId: string, fold: Fold, through: PlainDate): Generator<Entry> {
  let sequence = 0;
  for (const { date, entries } of fold.through(through)) {
    const period = monthOf(date);
    for (const { planId, circuitId, eventId, content } of entries) {
      const { kind, amount, clause, working, details, readings } = content;
      const id = entryId(accountId, ++sequence);
      // prettier-ignore
      yield {
        id, accountId, sequence, date, period, planId, circuitId, eventId, reverses: null, replaces: null,
        kind, amount, clause, working, details, readings,
      };
    }
  }
}

/** Yields every entry dated up to and including `through`, account by account. */
export function* bill(events: Iterable<BillingEvent>, through: PlainDate): Generator<Entry> {
  const accounts = eventsByAccount(events);
  const engine = createEngine(accounts.get(EVERY_ACCOUNT));
  accounts.delete(EVERY_ACCOUNT);
  for (const accountId of [...accounts.keys()].sort()) {
    yield* numberedEntries(accountId, engine.fold(accounts.get(accountId) ?? []), through);
  }
}
