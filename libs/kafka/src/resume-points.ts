import type { Topic } from './topic.js';
import type { OffsetStore, PartitionRange, Span } from './types.js';

/**
 * The metadata on each offset that we commit to the group. If the database has no offset for a partition with a marked
 * commit, the database is new or was restored, and the partition is read from its start. An unmarked commit comes from
 * release 0.1.0, which stored no offsets, or from an operator, and is trusted.
 */
export const COMMIT_MARK = 'termledger: also stored';

/** Decides where each partition is read from. The stored offsets are the truth, and the group's follow them. */
export class ResumePoints {
  constructor(
    private readonly topic: Topic,
    private readonly groupId: string,
    private readonly store: OffsetStore,
  ) {}

  /** Returns the offset to go back to if reading `span` now would skip messages that were never stored. */
  async before({ partition, from }: Span): Promise<number | undefined> {
    const stored = (await this.store.read(this.topic.name)).get(partition);
    if (stored !== undefined && stored >= from) return undefined;
    await this.review((one) => one === partition);
    const next = (await this.store.read(this.topic.name)).get(partition) ?? 0;
    return next < from ? next : undefined;
  }

  /**
   * Compares the stored offsets with the group's and the topic's, and records any messages that can no longer be read.
   * Returns the offset for each partition that must be rewound. A partition is never moved forward, because the dead
   * letters of a stored batch may not have been sent yet.
   */
  async review(isWanted: (partition: number) => boolean): Promise<Map<number, number>> {
    // Normally committed <= stored <= the partition's end. All three only grow, so reading them in this order keeps
    // that true while the consumer runs.
    const committed = await this.topic.committedBy(this.groupId);
    const stored = await this.store.read(this.topic.name);
    const ranges = await this.topic.ranges();
    const rewinds = new Map<number, number>();
    for (const range of ranges) {
      const { partition } = range;
      const { offset = -1, metadata } = committed.get(partition) ?? {};
      const first = metadata === COMMIT_MARK ? 0 : Math.max(offset, 0);
      const next = stored.get(partition) ?? (await this.store.start(this.topic.name, partition, first));
      if (!isWanted(partition)) continue;
      const readable = await this.keepWithin(range, next);
      if (readable < Math.max(next, offset)) rewinds.set(partition, readable);
    }
    return rewinds;
  }

  private async keepWithin({ partition, low, high }: PartitionRange, next: number): Promise<number> {
    const isLost = next < low;
    const isReplaced = next > high && (await this.stillEndsBefore(partition, next));
    if (!isLost && !isReplaced) return next;
    await this.store.jump({ topic: this.topic.name, partition, from: next, to: low }, high);
    return low;
  }

  /** Asks again on a new connection, because a leader that has just been replaced may report a stale end offset. */
  private async stillEndsBefore(partition: number, offset: number): Promise<boolean> {
    this.topic.close();
    return (await this.topic.ranges()).some((range) => range.partition === partition && range.high < offset);
  }
}
