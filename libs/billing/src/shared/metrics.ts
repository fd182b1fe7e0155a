import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';

const SOURCES = ['http', 'kafka'] as const;
type Source = (typeof SOURCES)[number];

/** Counts what this process has done since it started. */
@Injectable()
export class Metrics {
  readonly registry = new Registry();
  /** A thread sets this to pass its closes on, since nobody scrapes its own registry. */
  onClose: ((seconds: number) => void) | undefined;

  private readonly events = new Counter({
    name: 'termledger_events_total',
    help: 'Events taken in: accepted as new, known as duplicates, or held.',
    labelNames: ['source', 'outcome'],
    registers: [this.registry],
  });

  private readonly refusals = new Counter({
    name: 'termledger_refusals_total',
    help: 'Requests with events that were answered 4xx, and messages sent to the dead-letter topic.',
    labelNames: ['source'],
    registers: [this.registry],
  });

  private readonly closes = new Histogram({
    name: 'termledger_close_duration_seconds',
    help: 'How long closes took, with or without failed accounts.',
    buckets: [0.1, 0.5, 1, 5, 15, 30, 60, 120, 300, 900, 3600],
    registers: [this.registry],
  });

  constructor() {
    // Prometheus sees no increase in a series that first appears at one.
    for (const source of SOURCES) {
      this.countIntake(source, { accepted: 0, duplicates: 0 });
      this.refusals.inc({ source }, 0);
    }
  }

  /** Adds Node's own figures: memory, processor time and event-loop delay. */
  watchProcess(): void {
    collectDefaultMetrics({ register: this.registry });
  }

  countIntake(
    source: Source,
    { accepted, duplicates, held }: { accepted: number; duplicates: number; held?: number },
  ): void {
    this.events.inc({ source, outcome: 'accepted' }, accepted);
    this.events.inc({ source, outcome: 'duplicate' }, duplicates);
    if (held !== undefined) this.events.inc({ source, outcome: 'held' }, held);
  }

  countRefusal(source: Source): void {
    this.refusals.inc({ source });
  }

  /** Returns the function to call when the close has ended. */
  timeClose(): () => void {
    const began = performance.now();
    return () => this.countClose((performance.now() - began) / 1000);
  }

  countClose(seconds: number): void {
    this.closes.observe(seconds);
    this.onClose?.(seconds);
  }
}
