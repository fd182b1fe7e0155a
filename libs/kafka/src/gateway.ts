import kafkajs from 'kafkajs';
import type { Admin, CompressionTypes, Kafka, Producer } from 'kafkajs';
import { createClient } from './client.js';
import { deadLetterInParts, MAX_DEAD_LETTER_BYTES, wholeDeadLetter } from './dead-letters.js';
import { retryBriefly } from './failures.js';
import { splitBySize } from './messages.js';
import { Subscription } from './subscription.js';
import type {
  BatchHandler,
  IncomingMessage,
  KafkaHealth,
  KafkaOptions,
  KafkaTopics,
  OutgoingMessage,
} from './types.js';
import { isStandIn, unreadableBatches } from './unreadable-batch.js';

const DEFAULT_PARTITIONS = 6;
const ALL_REPLICAS = -1;

function isTooLarge(error: unknown): boolean {
  const { type, cause } = error as { type?: string; cause?: unknown };
  return type === 'MESSAGE_TOO_LARGE' || type === 'RECORD_LIST_TOO_LARGE' || (cause != null && isTooLarge(cause));
}

/** All that the product asks of Kafka. It connects on first use. */
export class KafkaGateway {
  readonly topics: KafkaTopics;
  private readonly kafka: Kafka;
  private producer: Promise<Producer> | undefined;
  private subscription: Subscription | undefined;

  constructor(private readonly options: KafkaOptions) {
    const prefix = options.topicPrefix ?? 'termledger';
    this.topics = { events: `${prefix}.events`, ledger: `${prefix}.ledger`, deadLetters: `${prefix}.events.dlq` };
    this.kafka = createClient(options);
  }

  /** Creates the missing topics, with the broker's default replication. Existing ones are left as they are. */
  async ensureTopics(): Promise<void> {
    const numPartitions = this.options.partitions ?? DEFAULT_PARTITIONS;
    const roomy = [{ name: 'max.message.bytes', value: String(MAX_DEAD_LETTER_BYTES) }];
    const wanted = [
      { topic: this.topics.events, numPartitions },
      { topic: this.topics.ledger, numPartitions },
      { topic: this.topics.deadLetters, numPartitions: 1, configEntries: roomy },
    ];
    await this.withAdmin(async (admin) => {
      const existing = await admin.listTopics();
      const topics = wanted.filter(({ topic }) => !existing.includes(topic));
      // kafkajs's own wait for leaders fails when a KRaft broker has not yet heard of the topic; users of it retry.
      if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false });
    });
  }

  /**
   * Feeds the events topic to `handler` until `stop`, and commits a batch only after the handler resolves.
   * Resolves after the first attempt to join the group. Failures are retried for ever, and show in `health`.
   */
  async consume(handler: BatchHandler): Promise<void> {
    if (this.subscription) throw new Error('This gateway already has a consumer');
    this.subscription = new Subscription(this.kafka, this.options, this.topics.events, async (messages) => {
      for (const { batch, reason } of unreadableBatches(messages)) await this.deadLetter(batch, reason);
      const readable = messages.filter((message) => !isStandIn(message));
      if (readable.length > 0) await handler(readable);
    });
    await this.subscription.start(() => this.ensureTopics());
  }

  /** Resolves once all replicas in sync hold the messages, in order per key. After a failure, some may be there. */
  async send(topic: string, messages: readonly OutgoingMessage[]): Promise<void> {
    for (const run of splitBySize(messages)) await this.produce(topic, run, kafkajs.CompressionTypes.None);
  }

  async deadLetter(message: IncomingMessage, reason: string): Promise<void> {
    try {
      // Compressed, because the message may have fitted its own topic only that way.
      await this.produce(this.topics.deadLetters, [wholeDeadLetter(message, reason)], kafkajs.CompressionTypes.GZIP);
    } catch (error) {
      if (!isTooLarge(error)) throw error;
      await this.send(this.topics.deadLetters, deadLetterInParts(message, reason));
    }
  }

  /** How many messages of the events topic the group has yet to commit. */
  lag(): Promise<number> {
    return this.withAdmin(async (admin) => {
      const topic = this.topics.events;
      const [committed] = await admin.fetchOffsets({ groupId: this.options.groupId, topics: [topic] });
      const offsets = new Map(committed?.partitions.map(({ partition, offset }) => [partition, Number(offset)]));
      const ranges = await admin.fetchTopicOffsets(topic);
      return ranges.reduce(
        (sum, { partition, low, high }) => sum + Number(high) - Math.max(Number(low), offsets.get(partition) ?? 0),
        0,
      );
    });
  }

  health(): KafkaHealth {
    return this.subscription?.health ?? { ok: true, state: 'idle' };
  }

  /** Finishes and commits the batch in hand, then disconnects. */
  async stop(): Promise<void> {
    await this.subscription?.stop();
    const producer = await this.producer?.catch(() => undefined);
    this.producer = undefined;
    await producer?.disconnect();
  }

  private async produce(topic: string, messages: OutgoingMessage[], compression: CompressionTypes): Promise<void> {
    this.producer ??= this.connectProducer();
    await (await this.producer).send({ topic, messages, compression, acks: ALL_REPLICAS });
  }

  private async connectProducer(): Promise<Producer> {
    const producer = this.kafka.producer({
      // Java's partitioner, so that a key lands where other clients would put it.
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      maxInFlightRequests: 1,
      allowAutoTopicCreation: false,
    });
    try {
      await producer.connect();
      return producer;
    } catch (error) {
      this.producer = undefined;
      throw error;
    }
  }

  private async withAdmin<Result>(work: (admin: Admin) => Promise<Result>): Promise<Result> {
    const admin = this.kafka.admin();
    try {
      await admin.connect();
      return await retryBriefly(() => work(admin));
    } finally {
      await admin.disconnect();
    }
  }
}
