import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Steps } from '#outlook';

/** Runs a long computation, and yields to the event loop after each step so that requests and heartbeats go on. */
export async function patiently<Result>(steps: Steps<Result>): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done === true) return step.value;
    await nextTurn();
  }
}
