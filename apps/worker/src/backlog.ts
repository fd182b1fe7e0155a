import { Injectable } from '@nestjs/common';
import { EventBus, ofType } from '@nestjs/cqrs';
import { EventsRecorded } from '#billing';

/** Ordinary traffic never fills a batch this large. */
const LEAST_MESSAGES = 500;
const LASTS_MS = 2_000;

/** Whether intake or publishing is working through a backlog. Both go before findings, which share their thread. */
@Injectable()
export class Backlog {
  private until = 0;

  constructor(events: EventBus) {
    // Where the process serves the API too, a bulk load over HTTP uses the same thread.
    events.pipe(ofType(EventsRecorded)).subscribe(({ count }) => this.noteBatch(count));
  }

  get isPresent(): boolean {
    return performance.now() < this.until;
  }

  noteBatch(messages: number): void {
    if (messages >= LEAST_MESSAGES) this.until = performance.now() + LASTS_MS;
  }
}
