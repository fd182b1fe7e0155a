import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Steps } from '#outlook';

/** Lets requests and heartbeats through between the steps. */
export async function patiently<Result>(steps: Steps<Result>): Promise<Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done === true) return step.value;
    await nextTurn();
  }
}
