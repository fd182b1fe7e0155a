import { toIncoming } from './messages.js';
import type { Topic } from './topic.js';
import type { MessageVisitor, PartitionRange } from './types.js';

/** Gives `visit` each committed message in the ranges once, a partition at a time. */
export async function readTopic(topic: Topic, ranges: readonly PartitionRange[], visit: MessageVisitor): Promise<void> {
  for (const { partition, low, high } of ranges) {
    for (let next = low; next < high;) {
      const records = (await topic.fetch(partition, next)).filter(({ offset }) => Number(offset) >= next);
      const last = records.at(-1);
      // The broker returns nothing while a transaction is open at this offset, so the rest of the partition is skipped.
      if (!last) break;
      const wanted = records.filter((record) => Number(record.offset) < high && !record.isHidden);
      if (wanted.length > 0) await visit(wanted.map((record) => toIncoming(topic.name, partition, record)));
      next = Number(last.offset) + 1;
    }
  }
}
