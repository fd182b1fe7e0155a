import { setTimeout as sleep } from 'node:timers/promises';

/** This is the timeout for one call to a dependency. A scrape makes two, and Prometheus gives up after 10 s. */
const PATIENCE_MS = 4_000;

/** Resolves to undefined if the dependency fails or does not answer in time. */
export function answerOrNothing<Answer>(asked: Promise<Answer>): Promise<Answer | undefined> {
  return Promise.race([asked.catch(() => undefined), sleep(PATIENCE_MS, undefined, { ref: false })]);
}
