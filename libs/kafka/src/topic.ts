import kafkajs from 'kafkajs';
import type { Broker, Cluster, ITopicConfig, PartitionMetadata } from 'kafkajs';
import { REQUEST_LIMIT_MS, type Brokers, type Connection } from './connection.js';
import { causeOf, KafkaFailure } from './failures.js';
import type { PackedTopicData } from './kafkajs-patches.js';
import type { PackedBatch } from './pack-batch.js';
import type { FetchedRecord } from './record-batch.js';
import type { PartitionRange } from './types.js';

const ALL_REPLICAS = -1;
const READ_COMMITTED = 1;
const FETCH_BYTES = 4 * 1024 * 1024;
// The broker gives up before we do, so that its own reason reaches the log.
const REPLICATION_LIMIT_MS = REQUEST_LIMIT_MS - 5_000;

interface Produced {
  readonly topics: { partitions: { partition: number; baseOffset: string }[] }[];
}

interface Fetched {
  readonly responses: { partitions: { messages: FetchedRecord[] }[] }[];
}

interface Committed {
  readonly responses: { partitions: { partition: number; offset: string; metadata?: string }[] }[];
}

export interface GroupOffset {
  /** Negative if the group has committed none. */
  readonly offset: number;
  readonly metadata: string | undefined;
}

/**
 * Makes the requests about one topic. Each topic has its own connection, because one missing topic fails every request
 * of a kafkajs client.
 */
export class Topic {
  constructor(
    readonly name: string,
    private readonly connection: Connection,
  ) {}

  exists(): Promise<boolean> {
    return this.request(async (brokers) => {
      const cluster = await brokers.cluster();
      try {
        await this.currentPartitions(cluster);
        return true;
      } catch (error) {
        if (causeOf(error) === 'no-topic') return false;
        throw error;
      }
    });
  }

  /** Does nothing if the topic exists. */
  async create(config: Omit<ITopicConfig, 'topic'>): Promise<void> {
    await this.request(async (brokers) => {
      const admin = await brokers.admin();
      // kafkajs's own wait for leaders fails when a KRaft broker has not yet heard of the topic.
      const creation = admin.createTopics({ topics: [{ ...config, topic: this.name }], waitForLeaders: false });
      await creation.catch((error: unknown) => {
        // kafkajs's own message names neither the topic nor the cause.
        const [refusal] = (error as { errors?: Error[] }).errors ?? [];
        if (!refusal) throw error;
        const message = `cannot create the topic ${this.name}: ${refusal.message}`;
        throw new KafkaFailure('no-topic', message, { cause: error });
      });
    });
  }

  /** The partitions as last seen, which is at most five minutes ago. */
  partitions(): Promise<PartitionMetadata[]> {
    return this.request(async (brokers) => this.knownPartitions(await brokers.cluster()));
  }

  /** The topic's configuration, or undefined if the ACLs do not let us read it. */
  settings(): Promise<ReadonlyMap<string, string> | undefined> {
    return this.request(async (brokers) => {
      const admin = await brokers.admin();
      const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name: this.name }];
      try {
        const answer = await admin.describeConfigs({ resources, includeSynonyms: false });
        return new Map(answer.resources[0]?.configEntries.map((entry) => [entry.configName, entry.configValue]));
      } catch (error) {
        if (causeOf(error) === 'not-authorized') return undefined;
        throw error;
      }
    });
  }

  /**
   * The offsets that each partition holds. kafkajs's admin client is not used, because it reports the start of an open
   * transaction as the partition's end.
   */
  ranges(): Promise<PartitionRange[]> {
    return this.request(async (brokers) => {
      const cluster = await brokers.cluster();
      const partitions = (await this.currentPartitions(cluster)).map(({ partitionId }) => ({ partition: partitionId }));
      const offsets = async (fromBeginning: boolean): Promise<Map<number, number>> => {
        const [found] = await cluster.fetchTopicsOffset([{ topic: this.name, partitions, fromBeginning }]);
        return new Map(found?.partitions.map(({ partition, offset }) => [partition, Number(offset)]));
      };
      const [lows, highs] = [await offsets(true), await offsets(false)];
      return partitions.map(({ partition }) => {
        const [low, high] = [lows.get(partition), highs.get(partition)];
        if (low === undefined || high === undefined) throw this.unanswered(partition);
        return { partition, low, high };
      });
    });
  }

  committedBy(groupId: string): Promise<Map<number, GroupOffset>> {
    return this.request(async (brokers) => {
      const cluster = await brokers.cluster();
      const known = await this.currentPartitions(cluster);
      const partitions = known.map(({ partitionId }) => ({ partition: partitionId, offset: '' }));
      const coordinator = await cluster.findGroupCoordinator({ groupId });
      const answer = await coordinator.offsetFetch({ groupId, topics: [{ topic: this.name, partitions }] });
      const found = (answer as Committed).responses[0]?.partitions ?? [];
      return new Map(found.map(({ partition, offset, metadata }) => [partition, { offset: Number(offset), metadata }]));
    });
  }

  /**
   * Writes to one partition, and returns the offset after the last message. kafkajs's producer is not used: when it
   * retries, it skips each broker that has already answered, even one that has since become the leader of a partition
   * that failed, and then reports success (producer/sendMessages.js).
   */
  produce(partition: number, { bytes, count }: PackedBatch): Promise<number> {
    return this.request(async (brokers) => {
      const leader = await this.leaderOf(await brokers.cluster(), partition);
      const data: PackedTopicData = { topic: this.name, partition, packed: bytes };
      const request = { topicData: [{ ...data, partitions: [] }], acks: ALL_REPLICAS, timeout: REPLICATION_LIMIT_MS };
      const acknowledged = ((await leader.produce(request)) as Produced).topics[0]?.partitions[0];
      if (acknowledged?.partition !== partition) throw this.unanswered(partition);
      return Number(acknowledged.baseOffset) + count;
    });
  }

  /** The next committed records of one partition, which may begin before `offset`. It needs no consumer group. */
  fetch(partition: number, offset: number): Promise<FetchedRecord[]> {
    return this.request(async (brokers) => {
      const leader = await this.leaderOf(await brokers.cluster(), partition);
      const partitions = [{ partition, fetchOffset: String(offset), maxBytes: FETCH_BYTES }];
      const request = { topics: [{ topic: this.name, partitions }], isolationLevel: READ_COMMITTED, maxWaitTime: 0 };
      return ((await leader.fetch(request)) as Fetched).responses[0]?.partitions[0]?.messages ?? [];
    });
  }

  close(): void {
    this.connection.close();
  }

  /** Runs a request, and adds the topic's name to any error from kafkajs, which leaves it out. */
  private async request<Result>(work: (brokers: Brokers) => Promise<Result>): Promise<Result> {
    try {
      return await this.connection.request(work);
    } catch (error) {
      if (error instanceof KafkaFailure || !(error instanceof Error)) throw error;
      throw new KafkaFailure(causeOf(error), `topic ${this.name}: ${error.message}`, { cause: error });
    }
  }

  private async currentPartitions(cluster: Cluster): Promise<PartitionMetadata[]> {
    await cluster.addTargetTopic(this.name);
    await cluster.refreshMetadata();
    return cluster.findTopicPartitionMetadata(this.name);
  }

  private async knownPartitions(cluster: Cluster): Promise<PartitionMetadata[]> {
    await cluster.addTargetTopic(this.name);
    await cluster.refreshMetadataIfNecessary();
    return cluster.findTopicPartitionMetadata(this.name);
  }

  private async leaderOf(cluster: Cluster, partition: number): Promise<Broker> {
    const found = (await this.knownPartitions(cluster)).find(({ partitionId }) => partitionId === partition);
    if (!found) throw new KafkaFailure('no-topic', `the topic ${this.name} has no partition ${partition}`);
    return cluster.findBroker({ nodeId: String(found.leader) });
  }

  private unanswered(partition: number): KafkaFailure {
    return new KafkaFailure('unreachable', `Kafka did not answer for partition ${partition} of ${this.name}`);
  }
}
