// This class disturbs the workers' consumer group, as an operator or a stray member might.
import kafkajs from 'kafkajs';
import { GROUP, SESSION_TIMEOUT_MS, TOPICS, type Cluster } from './cluster.js';
import { succeeds, until } from './patience.js';

export class Group {
  private readonly client: kafkajs.Kafka;
  private readonly topic = TOPICS.events;

  constructor(
    cluster: Cluster,
    private readonly signal: AbortSignal,
  ) {
    this.client = new kafkajs.Kafka({ brokers: cluster.kafka.brokers.split(','), logLevel: kafkajs.logLevel.NOTHING });
  }

  /** Resolves when the workers have committed all that the topic holds now. */
  async caughtUp(): Promise<void> {
    await this.withAdmin(async (admin) => {
      const ends = await this.ask(() => admin.fetchTopicOffsets(this.topic));
      await until('the workers to consume the events topic', this.signal, async () => {
        const [{ partitions }] = await this.ask(() => admin.fetchOffsets({ groupId: GROUP, topics: [this.topic] }));
        const committed = new Map(partitions.map(({ partition, offset }) => [partition, Number(offset)]));
        return ends.every(({ partition, high }) => high === '0' || committed.get(partition)! >= Number(high));
      });
    });
  }

  /** Causes two rebalances: a third member takes partitions from the workers, reads nothing, and leaves. */
  async visit({ rewind }: { rewind: boolean }): Promise<void> {
    const { topic } = this;
    const visitor = this.client.consumer({
      groupId: GROUP,
      sessionTimeout: SESSION_TIMEOUT_MS,
      heartbeatInterval: SESSION_TIMEOUT_MS / 10,
      maxWaitTimeInMs: 50,
    });
    let taken: number[] = [];
    visitor.on(visitor.events.GROUP_JOIN, ({ payload }) => (taken = payload.memberAssignment[topic] ?? []));
    try {
      await visitor.subscribe({ topics: [topic] });
      await visitor.run({
        autoCommit: false,
        eachBatchAutoResolve: false,
        eachBatch: async ({ pause }) => void pause(),
      });
      await until('a rebalance', this.signal, async () => {
        if (taken.length === 0 || !rewind) return taken.length > 0;
        return succeeds(visitor.commitOffsets(taken.map((partition) => ({ topic, partition, offset: '0' }))));
      });
    } finally {
      await visitor.disconnect();
    }
  }

  /** Rewinds every partition to offset 0. The broker allows this only once the group is empty. */
  async rewindAll(): Promise<void> {
    const { topic } = this;
    await this.withAdmin(async (admin) => {
      const partitions = (await this.ask(() => admin.fetchTopicOffsets(topic))).map(({ partition }) => ({
        partition,
        offset: '0',
      }));
      await until('an empty group', this.signal, () =>
        succeeds(admin.setOffsets({ groupId: GROUP, topic, partitions })),
      );
    });
  }

  /**
   * Retries a request, because a broker that has just started fails them until it has loaded its partitions and groups.
   */
  private ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    return until('the broker to answer', this.signal, () => question().catch(() => undefined));
  }

  private async withAdmin(work: (admin: kafkajs.Admin) => Promise<void>): Promise<void> {
    const admin = this.client.admin();
    try {
      await admin.connect();
      await work(admin);
    } finally {
      await admin.disconnect();
    }
  }
}
