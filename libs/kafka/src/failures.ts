import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5_000;
const BRIEF_ATTEMPTS = 6;

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Waits longer after each failure in a row, and not at all once `stopping` fires. */
export async function backOff(failures: number, stopping?: AbortSignal): Promise<void> {
  const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1), LONGEST_PAUSE_MS);
  await sleep(pauseMs, undefined, { signal: stopping }).catch(() => undefined);
}

/** For the passing refusals that kafkajs's admin client does not retry, such as a coordinator that is still loading. */
export async function retryBriefly<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      const { name, retriable } = error as { name?: string; retriable?: boolean };
      if (name !== 'KafkaJSProtocolError' || !retriable || attempt === BRIEF_ATTEMPTS) throw error;
      await backOff(attempt);
    }
  }
}
