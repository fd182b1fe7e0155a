import type { Consumer } from 'kafkajs';
import { toIncoming } from './messages.js';
import type { BatchHandler } from './types.js';

export interface PartitionRange {
  readonly partition: number;
  readonly low: string;
  readonly high: string;
}

/** Gives `handler` each message in the ranges once, and commits nothing. `consumer` must be alone in a new group. */
export async function readRanges(
  consumer: Consumer,
  { topic, ranges }: { topic: string; ranges: readonly PartitionRange[] },
  handler: BatchHandler,
): Promise<void> {
  const filled = ranges.filter(({ low, high }) => low !== high);
  const unread = new Map(
    filled.map(({ partition, low, high }) => [partition, { from: Number(low), to: Number(high) }]),
  );
  if (unread.size === 0) return;
  try {
    await consumer.connect();
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    await new Promise<void>((resolve, reject) => {
      consumer.on(consumer.events.CRASH, ({ payload }) => {
        reject(payload.error);
      });
      const running = consumer.run({
        autoCommit: false,
        eachBatch: async ({ batch }) => {
          const range = unread.get(batch.partition);
          if (!range) return;
          const wanted = batch.messages.filter(
            ({ offset }) => Number(offset) >= range.from && Number(offset) < range.to,
          );
          await handler(wanted.map((message) => toIncoming(topic, batch.partition, message))).catch(
            (error: unknown) => {
              unread.clear();
              reject(error instanceof Error ? error : new Error(String(error)));
            },
          );
          range.from = Math.max(range.from, Number(batch.lastOffset()) + 1);
          if (range.from >= range.to) unread.delete(batch.partition);
          if (unread.size === 0) resolve();
        },
      });
      running.catch(reject);
    });
  } finally {
    await consumer.disconnect();
  }
}
