import type { PlainDate } from '#calendar';
import { EVERY_ACCOUNT } from '#contract';
import type { Engine } from '#engine';
import { createEngine } from '#plans';
import { readAlwaysNeeded, readGeneralHead, type EventHead, type LoggedEvent, type Queryable } from '#store';
import { earliest, idsCancelledSince } from './affected.js';

/** The log of account `*` at one moment, and the engine that prices by it. */
export class GeneralLog {
  readonly engine: Engine;
  private readonly affectedDates = new Map<number, PlainDate | undefined>();

  constructor(
    readonly head: Readonly<EventHead>,
    private readonly events: readonly LoggedEvent[],
  ) {
    this.engine = createEngine(events.map(({ event }) => event));
  }

  /** The earliest date touched by the events after `seen`. */
  affectedSince(seen: number): PlainDate | undefined {
    if (!this.affectedDates.has(seen)) {
      const cancelled = idsCancelledSince(this.events, seen);
      const touched = this.events.filter(({ sequence, event }) => sequence > seen || cancelled.has(event.id));
      const dates = touched.map(({ event }) => (event.type === 'event.voided' ? null : event.effectiveOn));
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
    // Only publications and voids can be general.
    const events = await readAlwaysNeeded(source, [{ accountId: EVERY_ACCOUNT, eventsLogged: head.sequence }]);
    if (this.latest?.head.hash !== head.hash) this.latest = new GeneralLog(head, events.get(EVERY_ACCOUNT) ?? []);
    return this.latest;
  }
}
