import { setTimeout as sleep } from 'node:timers/promises';

/** This is far longer than any recovery takes, so a longer wait means that the product is stuck. */
const PATIENCE_MS = 120_000;
const POLL_MS = 20;

/**
 * Repeats `attempt` until it yields something. An error ends the wait, and so does the end of the run. The time limit
 * counts from `progressedAt`, if that is later than the start.
 */
export async function until<Result>(
  what: string,
  signal: AbortSignal,
  attempt: () => Promise<Result | undefined | false>,
  { pollMs = POLL_MS, progressedAt = (): number => 0 } = {},
): Promise<Result> {
  for (const began = Date.now(); Date.now() < Math.max(began, progressedAt()) + PATIENCE_MS; await sleep(pollMs)) {
    signal.throwIfAborted();
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`Waited ${PATIENCE_MS / 1000} seconds for ${what}`);
}

export const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  work.then(
    () => true,
    () => false,
  );
