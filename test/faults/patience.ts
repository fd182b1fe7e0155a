import { setTimeout as sleep } from 'node:timers/promises';

/** Far longer than any recovery takes: past it, the product is stuck. */
const PATIENCE_MS = 120_000;
const POLL_MS = 20;

/** Repeats `attempt` until it yields something. An error ends the wait, and so does the end of the run. */
export async function until<Result>(
  what: string,
  signal: AbortSignal,
  attempt: () => Promise<Result | undefined | false>,
  pollMs = POLL_MS,
): Promise<Result> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(pollMs)) {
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
