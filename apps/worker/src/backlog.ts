import { Injectable } from '@nestjs/common';

/** Ordinary traffic never fills a batch this large. */
const LEAST_MESSAGES = 500;
const LASTS_MS = 2_000;

/** Whether intake or publishing is working through a backlog. Both go before findings, which share their thread. */
@Injectable()
export class Backlog {
  private until = 0;

  get isPresent(): boolean {
    return performance.now() < this.until;
  }

  noteBatch(messages: number): void {
    if (messages >= LEAST_MESSAGES) this.until = performance.now() + LASTS_MS;
  }
}
