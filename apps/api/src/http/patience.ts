import { setTimeout as sleep } from 'node:timers/promises';

/** Twice this, for the key and then the gauges, is within Prometheus's usual ten seconds. */
const PATIENCE_MS = 4_000;

/** Undefined if a dependency fails or keeps silent. */
export function answerOrNothing<Answer>(asked: Promise<Answer>): Promise<Answer | undefined> {
  return Promise.race([asked.catch(() => undefined), sleep(PATIENCE_MS, undefined, { ref: false })]);
}
