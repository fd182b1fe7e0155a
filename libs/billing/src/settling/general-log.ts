import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT, firstDayBilledBy, type BillingEvent } from '#contract';
import type { Engine } from '#engine';
import { createEngine } from '#plans';
import { readAlwaysNeeded, readGeneralHead, type EventHead, type LoggedEvent, type Queryable } from '#store';
import { earliest, idsCancelledSince, loggedAfter } from './affected.js';

/** The log of account `*` at one moment, and the engine that prices by it. */
export class GeneralLog {
  readonly engine: Engine;
  private readonly earlier = new Map<number, GeneralLog>();
  private readonly affectedDates = new Map<number, PlainDate | undefined>();

  constructor(
    readonly head: Readonly<EventHead>,
    private readonly events: readonly LoggedEvent[],
  ) {
    this.engine = createEngine(events.map(({ event }) => event));
  }

  /** The log as it was when it had `seen` rows, for pricing. Its head stays the present one. */
  asSeen(seen: number): GeneralLog {
    const events = this.events.filter(({ sequence }) => sequence <= seen);
    if (events.length === this.events.length) return this;
    let log = this.earlier.get(events.length);
    if (!log) this.earlier.set(events.length, (log = new GeneralLog(this.head, events)));
    return log;
  }

  /** The log as it would be if more events were recorded. */
  with(supposed: readonly BillingEvent[]): GeneralLog {
    if (supposed.length === 0) return this;
    return new GeneralLog(this.head, [...this.events, ...loggedAfter(this.head.sequence, supposed)]);
  }

  /** The earliest date touched by the events after `seen`. */
  affectedSince(seen: number): PlainDate | undefined {
    if (!this.affectedDates.has(seen)) {
      const cancelled = idsCancelledSince(this.events, seen);
      const touched = this.events.filter(({ sequence, event }) => sequence > seen || cancelled.has(event.id));
      const dates = touched.map(({ event }) => firstDayBilledBy(event));
      this.affectedDates.set(seen, earliest(dates));
    }
    return this.affectedDates.get(seen);
  }
}

/** Keeps the engine, and with it the prices computed so far, until the general log grows. */
export class GeneralLogCache {
  private latest?: GeneralLog;

  async read(source: Queryable): Promise<GeneralLog> {
    const head = await readGeneralHead(source);
    if (this.latest?.head.hash === head.hash) return this.latest;
    // Every event of the general log that bears on a bill is of a type that a fold always needs.
    const events = await readAlwaysNeeded(source, [{ accountId: EVERY_ACCOUNT, eventsLogged: head.sequence }]);
    if (this.latest?.head.hash !== head.hash) this.latest = new GeneralLog(head, events.get(EVERY_ACCOUNT) ?? []);
    return this.latest;
  }
}
