import { randomUUID } from 'node:crypto';
import kafkajs from 'kafkajs';
import type { Admin, CompressionTypes, ITopicConfig, Kafka, Producer } from 'kafkajs';
import { createClient } from './client.js';
import { deadLetterInParts, MAX_DEAD_LETTER_BYTES, wholeDeadLetter } from './dead-letters.js';
import { retryBriefly } from './failures.js';
import { MAX_DECOMPRESSED_BYTES } from './limits.js';
import { sizeInBytes, splitBySize } from './messages.js';
import { readRanges } from './read-topic.js';
import { Subscription } from './subscription.js';
import type { BatchHandler, KafkaHealth, KafkaOptions, KafkaTopics, OutgoingMessage, RefusedMessage } from './types.js';

const DEFAULT_PARTITIONS = 6;
const ALL_REPLICAS = -1;

function isTooLarge(error: unknown): boolean {
  const { type, cause } = error as { type?: string; cause?: unknown };
  return type === 'MESSAGE_TOO_LARGE' || type === 'RECORD_LIST_TOO_LARGE' || (cause != null && isTooLarge(cause));
}

/** kafkajs's own message names neither topic nor cause. */
function explainCreation(error: unknown): never {
  const { errors } = error as { errors?: { topic: string; message: string }[] };
  if (!errors) throw error;
  const causes = errors.map(({ topic, message }) => `cannot create the topic ${topic}: ${message}`);
  throw new Error(causes.join('; '), { cause: error });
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

  /** Creates the missing topics. Existing ones are left as they are. */
  async ensureTopics(): Promise<void> {
    const numPartitions = this.options.partitions ?? DEFAULT_PARTITIONS;
    const roomy = [{ name: 'max.message.bytes', value: String(MAX_DEAD_LETTER_BYTES) }];
    await this.createMissing([
      { topic: this.topics.events, numPartitions },
      { topic: this.topics.ledger, numPartitions },
      { topic: this.topics.deadLetters, numPartitions: 1, configEntries: roomy },
    ]);
  }

  async createMissing(wanted: readonly ITopicConfig[]): Promise<void> {
    const { replicationFactor } = this.options;
    await this.withAdmin(async (admin) => {
      const existing = await admin.listTopics();
      const topics = wanted
        .filter(({ topic }) => !existing.includes(topic))
        .map((one) => ({ ...one, replicationFactor }));
      // kafkajs's own wait for leaders fails when a KRaft broker has not yet heard of the topic; users of it retry.
      if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false }).catch(explainCreation);
    });
  }

  /**
   * Feeds the events topic to `handler` until `stop`, and commits a batch only after the handler resolves.
   * Resolves after the first attempt to join the group. Failures are retried for ever, and show in `health`.
   */
  async consume(handler: BatchHandler): Promise<void> {
    if (this.subscription) throw new Error('This gateway already has a consumer');
    this.subscription = new Subscription(this.kafka, this.options, this.topics.events, handler);
    await this.subscription.start(() => this.ensureTopics());
  }

  /** Resolves once all replicas in sync hold the messages, in order per key. After a failure, some may be there. */
  async send(topic: string, messages: readonly OutgoingMessage[]): Promise<void> {
    for (const run of splitBySize(messages)) await this.produce(topic, run, kafkajs.CompressionTypes.None);
  }

  /** Like `send`, but compressed, and returns the indexes of the messages that are too large even so. */
  async sendWhatFits(topic: string, messages: readonly OutgoingMessage[]): Promise<Set<number>> {
    const tooLarge = new Set<number>();
    let start = 0;
    for (const run of splitBySize(messages)) {
      if (!(await this.offer(topic, run))) {
        for (const [index, message] of run.entries()) {
          if (run.length === 1 || !(await this.offer(topic, [message]))) tooLarge.add(start + index);
        }
      }
      start += run.length;
    }
    return tooLarge;
  }

  async deadLetter(refused: readonly RefusedMessage[]): Promise<void> {
    const topic = this.topics.deadLetters;
    const tooLarge = await this.sendWhatFits(topic, refused.map(wholeDeadLetter));
    for (const one of refused.filter((_, index) => tooLarge.has(index))) {
      for (const part of deadLetterInParts(one)) await this.produce(topic, [part], kafkajs.CompressionTypes.GZIP);
    }
  }

  /** Gives `handler` what a topic holds now, from its start. A missing topic holds nothing. */
  async read(topic: string, handler: BatchHandler): Promise<void> {
    const ranges = await this.withAdmin(async (admin) =>
      (await admin.listTopics()).includes(topic) ? admin.fetchTopicOffsets(topic) : [],
    );
    const consumer = this.kafka.consumer({
      groupId: `${this.options.groupId}.reader-${randomUUID()}`,
      maxWaitTimeInMs: 50,
      allowAutoTopicCreation: false,
      retry: { retries: 5, restartOnFailure: () => Promise.resolve(false) },
    });
    await readRanges(consumer, { topic, ranges }, handler);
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

  /** False if too large for the topic, or to be read back. */
  private async offer(topic: string, messages: OutgoingMessage[]): Promise<boolean> {
    if (messages.some((message) => sizeInBytes(message) > MAX_DECOMPRESSED_BYTES)) return false;
    try {
      await this.produce(topic, messages, kafkajs.CompressionTypes.GZIP);
      return true;
    } catch (error) {
      if (isTooLarge(error)) return false;
      throw error;
    }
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
