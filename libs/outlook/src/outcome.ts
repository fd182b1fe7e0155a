import type { PlainDate } from '#calendar';
import type { DatedEvent, DetailsOf } from '#contract';
import type { AccountHistory, Steps } from './account-history.js';

export interface Outcome {
  /** The day on which the event applies or is rejected. It is after the event's own date if it waits for notice. */
  readonly on: PlainDate;
  readonly rejection?: DetailsOf<'rejection'>;
}

/** Says what becomes of an event that is in force, if no further event comes. The history must start before its date. */
export function* outcomeOf({ engine, events, snapshot }: AccountHistory, event: DatedEvent): Steps<Outcome> {
  const fold = engine.fold(events, snapshot);
  for (let on = event.effectiveOn; ;) {
    for (const { date, entries } of fold.through(on)) {
      const rejected = entries.find(({ eventId, content }) => eventId === event.id && content.kind === 'rejection');
      if (rejected) return { on: date, rejection: rejected.content.details as DetailsOf<'rejection'> };
      yield;
    }
    const until = fold.postponedUntil(event.id);
    if (until === undefined) return { on };
    on = until;
  }
}
