import { Injectable } from '@nestjs/common';
import { EventBus, ofType } from '@nestjs/cqrs';
import { SettlingInThread } from '#billing';

/** A close that has posted nothing for this long may be waiting for a lock, and must not hold up other accounts. */
const STAND_ASIDE_MS = 3_000;

/** The background loops share their thread with requests, so they wait while a close runs on another thread. */
@Injectable()
export class StandingAside {
  private until = 0;

  constructor(events: EventBus) {
    events.pipe(ofType(SettlingInThread)).subscribe(({ isSettling }) => {
      this.until = isSettling ? performance.now() + STAND_ASIDE_MS : 0;
    });
  }

  get isCalledFor(): boolean {
    return performance.now() < this.until;
  }
}
