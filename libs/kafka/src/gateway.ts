import { setMaxListeners } from 'node:events';
import type { ITopicConfig } from 'kafkajs';
import { Connection } from './connection.js';
import { deadLetterInParts, MAX_DEAD_LETTER_BYTES, wholeDeadLetter } from './dead-letters.js';
import type { FailureCause } from './failures.js';
import { readTopic } from './read-topic.js';
import { ResumePoints } from './resume-points.js';
import { Subscription } from './subscription.js';
import { refuseCompacted, safeSettings, weaknessesOf } from './topic-checks.js';
import { Topic } from './topic.js';
import type { BatchHandler, KafkaHealth, KafkaOptions, KafkaTopics, MessageVisitor, OffsetStore } from './types.js';
import type { OutgoingMessage, PartitionRange, RefusedMessage } from './types.js';
import { writeTopic, type WhenTooLarge } from './write-topic.js';

const DEFAULT_PARTITIONS = 6;
/** How long requests in progress may continue after the service is told to stop. */
const STOP_GRACE_MS = 12_000;

/** The product's only interface to Kafka. It connects on first use. */
export class KafkaGateway {
  readonly topics: KafkaTopics;
  private readonly known = new Map<string, Topic>();
  private readonly warnings = new Set<string>();
  private readonly cutOff = new AbortController();
  private grace: NodeJS.Timeout | undefined;
  private subscription: Subscription | undefined;

  constructor(private readonly options: KafkaOptions) {
    const prefix = options.topicPrefix ?? 'termledger';
    this.topics = {
      events: `${prefix}.events`,
      ledger: `${prefix}.ledger`,
      deadLetters: `${prefix}.events.dlq`,
      findings: `${prefix}.findings`,
    };
    // Every request in flight listens to this signal, and there can be one for each partition, so Node's limit is
    // lifted.
    setMaxListeners(0, this.cutOff.signal);
  }

  /**
   * Creates any missing topic, throws if a topic is compacted, and warns once of each setting that risks losing
   * messages.
   */
  async ensureTopics(names: readonly string[] = Object.values(this.topics) as string[]): Promise<void> {
    await this.createMissing(names.map((name) => this.configOf(name)));
    for (const name of names) {
      const topic = this.topic(name);
      const replicas = Math.min(...(await topic.partitions()).map((partition) => partition.replicas.length));
      const facts = { name, replicas, settings: await topic.settings() };
      refuseCompacted(facts);
      for (const warning of weaknessesOf(facts).map((weakness) => `The topic ${name} ${weakness}`)) {
        if (!this.warnings.has(warning)) this.options.logger.warn({ topic: name }, warning);
        this.warnings.add(warning);
      }
    }
  }

  /** Existing topics are left as they are. */
  async createMissing(wanted: readonly ITopicConfig[]): Promise<void> {
    const { replicationFactor } = this.options;
    for (const { topic: name, ...config } of wanted) {
      const topic = this.topic(name);
      if (!(await topic.exists())) await topic.create({ replicationFactor, ...config });
    }
  }

  /**
   * Feeds the events topic to `handler` until `stop`, and commits a batch only after the handler resolves.
   * Resolves after the first attempt to join the group. Failures are retried for ever, and show in `health`.
   * With `offsets`, the handler must store each span, and reading goes back whenever the store is behind the group.
   */
  async consume(handler: BatchHandler, offsets?: OffsetStore): Promise<void> {
    if (this.subscription) throw new Error('This gateway already has a consumer');
    const { events, deadLetters } = this.topics;
    this.subscription = new Subscription({
      kafka: this.options,
      topic: events,
      handler,
      resumePoints: offsets && new ResumePoints(this.topic(events), this.options.groupId, offsets),
      prepare: (): Promise<void> => this.ensureTopics([events, deadLetters]),
    });
    await this.subscription.start();
  }

  /**
   * Sends the messages, in order for each key, and resolves once all in-sync replicas hold them. The result maps each
   * partition to the offset after its last message. If the call fails, some messages may have been written. A message
   * that is too large fails the call, unless `whenTooLarge` replaces or drops it.
   */
  send(
    topic: string,
    messages: readonly OutgoingMessage[],
    whenTooLarge: WhenTooLarge = (message) => message,
  ): Promise<Map<number, number>> {
    return writeTopic(this.topic(topic), messages, whenTooLarge);
  }

  /** Like `send`, but leaves out the messages that are too large, and returns their indexes. */
  async sendWhatFits(topic: string, messages: readonly OutgoingMessage[]): Promise<Set<number>> {
    const tooLarge = new Set<OutgoingMessage>();
    await this.send(topic, messages, (message) => void tooLarge.add(message));
    return new Set(messages.flatMap((message, index) => (tooLarge.has(message) ? [index] : [])));
  }

  async deadLetter(refused: readonly RefusedMessage[]): Promise<void> {
    if (refused.length === 0) return;
    const topic = this.topics.deadLetters;
    await this.ensureTopics([topic]);
    const tooLarge = await this.sendWhatFits(topic, refused.map(wholeDeadLetter));
    for (const one of refused.filter((_, index) => tooLarge.has(index))) await this.send(topic, deadLetterInParts(one));
  }

  ranges(topic: string): Promise<PartitionRange[]> {
    return this.topic(topic).ranges();
  }

  /** Gives `visit` the messages in `ranges`, or else all that the topic holds now. A missing topic holds nothing. */
  async read(name: string, visit: MessageVisitor, ranges?: readonly PartitionRange[]): Promise<void> {
    const topic = this.topic(name);
    await readTopic(topic, ranges ?? ((await topic.exists()) ? await topic.ranges() : []), visit);
  }

  /** How many offsets of the events topic the group has not committed, including any behind an open transaction. */
  async lag(): Promise<number> {
    const topic = this.topic(this.topics.events);
    const committed = await topic.committedBy(this.options.groupId);
    const unread = ({ partition, low, high }: PartitionRange): number => {
      const offset = committed.get(partition)?.offset ?? low;
      // An offset past the end belongs to a topic that has been replaced, so all of the new one is unread.
      return high - (offset > high ? low : Math.max(low, offset));
    };
    return (await topic.ranges()).reduce((sum, range) => sum + unread(range), 0);
  }

  health(): KafkaHealth {
    return this.subscription?.health ?? { ok: true, state: 'idle' };
  }

  /** Why the consumer is down, or undefined if it is not. */
  consumerFailure(): FailureCause | undefined {
    return this.subscription?.cause;
  }

  /** Stops taking new batches. Requests in progress are failed if they outlast the grace period. */
  beginToStop(): void {
    void this.subscription?.stop();
    this.grace ??= setTimeout(() => {
      this.cutOff.abort();
      this.subscription?.cut();
    }, STOP_GRACE_MS);
  }

  /** Finishes and commits the batches in progress, then disconnects. */
  async stop(): Promise<void> {
    this.beginToStop();
    await this.subscription?.stop();
    clearTimeout(this.grace);
    this.grace = undefined;
    for (const topic of this.known.values()) topic.close();
  }

  private topic(name: string): Topic {
    const topic = this.known.get(name) ?? new Topic(name, new Connection(this.options, this.cutOff.signal));
    this.known.set(name, topic);
    return topic;
  }

  private configOf(topic: string): ITopicConfig {
    const { partitions = DEFAULT_PARTITIONS, replicationFactor } = this.options;
    const configEntries = safeSettings(replicationFactor);
    if (topic !== this.topics.deadLetters) return { topic, numPartitions: partitions, configEntries };
    const roomy = { name: 'max.message.bytes', value: String(MAX_DEAD_LETTER_BYTES) };
    return { topic, numPartitions: 1, configEntries: [...configEntries, roomy] };
  }
}
