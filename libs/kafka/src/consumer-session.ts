import type { Consumer, EachBatchPayload } from 'kafkajs';
import { Client } from './client.js';
import { backOff } from './failures.js';
import { chunksOf, type Chunk } from './messages.js';
import { COMMIT_MARK, type ResumePoints } from './resume-points.js';
import type { BatchHandler, KafkaOptions } from './types.js';

const DEFAULT_SESSION_TIMEOUT_MS = 30_000;
const HEARTBEATS_PER_SESSION = 10;
// While one partition's batch waits for the database, another's is parsed.
const PARTITIONS_AT_ONCE = 3;

export interface SessionOptions {
  readonly kafka: KafkaOptions;
  readonly topic: string;
  readonly handler: BatchHandler;
  /** When this is undefined, offsets are kept only in the consumer group. */
  readonly resumePoints: ResumePoints | undefined;
  readonly stopping: AbortSignal;
  readonly onJoin: () => void;
  readonly onFetch: () => void;
  /** Called after each attempt at a batch, with the error of a partition that is still failing, if there is one. */
  readonly onAttempt: (failure: unknown) => void;
}

/** One kafkajs consumer, from joining the group until it is ended or crashes. */
export class ConsumerSession {
  private readonly client: Client;
  private readonly consumer: Consumer;
  private readonly heartbeatMs: number;
  private readonly failures = new Map<number, unknown>();
  private readonly inHand = new Set<number>();
  private assigned: readonly number[] = [];
  private finish: (failure?: Error) => void = () => undefined;
  private readonly ended = new Promise<Error | undefined>((resolve) => (this.finish = resolve));

  constructor(private readonly options: SessionOptions) {
    const { groupId, sessionTimeoutMs = DEFAULT_SESSION_TIMEOUT_MS } = options.kafka;
    this.heartbeatMs = sessionTimeoutMs / HEARTBEATS_PER_SESSION;
    this.client = new Client(options.kafka, { retry: { initialRetryTime: 100, retries: 5 } });
    this.consumer = this.client.kafka.consumer({
      groupId,
      sessionTimeout: sessionTimeoutMs,
      heartbeatInterval: this.heartbeatMs,
      maxBytesPerPartition: 4 * 1024 * 1024,
      maxBytes: 16 * 1024 * 1024,
      maxWaitTimeInMs: 250,
      allowAutoTopicCreation: false,
      // kafkajs would restart silently, and only after some crashes. `Subscription` restarts after every crash instead.
      retry: { retries: 3, restartOnFailure: () => Promise.resolve(false) },
    });
  }

  /** Resolves after `end`, and rejects if the consumer crashes or `end` is given a failure. */
  async run(): Promise<void> {
    const { consumer, options } = this;
    consumer.on(consumer.events.CRASH, ({ payload }) => {
      this.end(payload.error);
    });
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      this.assigned = payload.memberAssignment[options.topic] ?? [];
      this.failures.clear();
      options.onJoin();
    });
    consumer.on(consumer.events.FETCH, options.onFetch);
    try {
      await consumer.connect();
      await consumer.subscribe({ topics: [options.topic], fromBeginning: true });
      await consumer.run({
        partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
        autoCommit: false,
        eachBatchAutoResolve: false,
        eachBatch: (payload) => this.handleBatch(payload),
      });
      const failure = await this.ended;
      if (failure) throw failure;
    } finally {
      await consumer.disconnect().finally(() => {
        this.cut();
      });
    }
  }

  /** Ends the session once the batches in progress have been finished and committed. */
  end(failure?: Error): void {
    this.finish(failure);
  }

  cut(): void {
    this.client.cut();
  }

  /**
   * Checks the offsets of idle partitions. With no new batch to handle, nothing else would notice that the database was
   * restored or that messages have expired.
   */
  async reviewOffsets(): Promise<void> {
    const isIdle = (partition: number): boolean => this.assigned.includes(partition) && !this.inHand.has(partition);
    const rewinds = await this.options.resumePoints?.review(isIdle);
    for (const [partition, offset] of rewinds ?? []) await this.goBack(partition, offset);
  }

  private async goBack(partition: number, offset: number): Promise<void> {
    const place = { topic: this.options.topic, partition, offset: String(offset) };
    this.options.kafka.logger.warn(place, 'The group is ahead of the stored events, and goes back to read them again');
    this.consumer.seek(place);
    await this.consumer.commitOffsets([{ ...place, metadata: COMMIT_MARK }]);
  }

  private async handleBatch(payload: EachBatchPayload): Promise<void> {
    const { topic, partition } = payload.batch;
    const metadata = this.options.resumePoints ? COMMIT_MARK : null;
    // kafkajs sends no heartbeat while a handler runs, so a timer does. Its errors can be ignored, because the next
    // awaited heartbeat fails in the same way.
    const heartbeats = setInterval(() => void payload.heartbeat().catch(() => undefined), this.heartbeatMs);
    this.inHand.add(partition);
    try {
      for (const chunk of chunksOf(payload.batch)) {
        if (payload.isStale() || !(await this.deliver(chunk, payload))) return;
        payload.resolveOffset(String(chunk.span.to - 1));
        const partitions = [{ partition, offset: String(chunk.span.to), metadata }];
        await payload.commitOffsetsIfNecessary({ topics: [{ topic, partitions }] });
        await payload.heartbeat();
      }
    } finally {
      this.inHand.delete(partition);
      clearInterval(heartbeats);
    }
  }

  /** Returns false if the chunk was not handled. Throws when the group rebalances, so that this member rejoins. */
  private async deliver(chunk: Chunk, payload: EachBatchPayload): Promise<boolean> {
    const { stopping, onAttempt, kafka } = this.options;
    const { partition, from } = chunk.span;
    for (let failures = 1; !stopping.aborted; failures++) {
      try {
        const isHandled = await this.handle(chunk);
        this.failures.delete(partition);
        onAttempt([...this.failures.values()][0]);
        return isHandled;
      } catch (error) {
        this.failures.set(partition, error);
        onAttempt(error);
        const place = { partition, offset: String(from) };
        kafka.logger.warn({ err: error, ...place, failures }, 'A batch failed and will be tried again');
      }
      await backOff(failures, stopping);
      await payload.heartbeat();
    }
    return false;
  }

  private async handle({ messages, span, upcoming }: Chunk): Promise<boolean> {
    const { resumePoints, handler } = this.options;
    const earlier = await resumePoints?.before(span);
    if (earlier !== undefined) {
      await this.goBack(span.partition, earlier);
      return false;
    }
    // A handler that stores offsets must also hear of a span that held only aborted messages.
    if (messages.length > 0 || resumePoints) await handler(messages, span, upcoming);
    return true;
  }
}
