import type { Consumer, EachBatchPayload, Kafka } from 'kafkajs';
import { backOff, reasonOf } from './failures.js';
import { chunksOf } from './messages.js';
import type { BatchHandler, IncomingMessage, KafkaHealth, KafkaOptions } from './types.js';

const DEFAULT_SESSION_TIMEOUT_MS = 30_000;
const HEARTBEATS_PER_SESSION = 10;
// While one partition's batch waits for the database, another's is parsed.
const PARTITIONS_AT_ONCE = 3;

/** One topic, consumed at least once until stopped, whatever fails in between. */
export class Subscription {
  health: KafkaHealth = { ok: false, state: 'starting' };
  private readonly stopping = new AbortController();
  private readonly sessionTimeoutMs: number;
  private readonly heartbeatMs: number;
  private endSession: (() => void) | undefined;
  private supervising: Promise<void> | undefined;
  private crashesInARow = 0;
  private readonly failingPartitions = new Set<number>();

  constructor(
    private readonly kafka: Kafka,
    private readonly options: KafkaOptions,
    private readonly topic: string,
    private readonly handler: BatchHandler,
  ) {
    this.sessionTimeoutMs = options.sessionTimeoutMs ?? DEFAULT_SESSION_TIMEOUT_MS;
    this.heartbeatMs = this.sessionTimeoutMs / HEARTBEATS_PER_SESSION;
  }

  /** Resolves when the first attempt to join has ended, well or not. `prepare` runs before every attempt. */
  start(prepare: () => Promise<void>): Promise<void> {
    return new Promise((attempted) => {
      this.supervising = this.supervise(prepare, attempted).finally(attempted);
    });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.endSession?.();
    await this.supervising;
    this.health = { ok: false, state: 'stopped' };
  }

  private isStopping(): boolean {
    return this.stopping.signal.aborted;
  }

  private async supervise(prepare: () => Promise<void>, attempted: () => void): Promise<void> {
    while (!this.isStopping()) {
      try {
        await prepare();
        if (!this.isStopping()) await this.runSession(attempted);
      } catch (error) {
        this.health = { ok: false, state: 'crashed', reason: reasonOf(error) };
        this.options.logger.error({ err: error }, 'The Kafka consumer failed and will be restarted');
        attempted();
        await backOff(++this.crashesInARow, this.stopping.signal);
      }
    }
  }

  /** Resolves on `stop`; rejects when the consumer crashes. */
  private async runSession(joined: () => void): Promise<void> {
    const consumer = this.createConsumer();
    const ended = new Promise<Error | undefined>((resolve) => {
      this.endSession = (): void => {
        resolve(undefined);
      };
      consumer.on(consumer.events.CRASH, ({ payload }) => {
        resolve(payload.error);
      });
    });
    consumer.on(consumer.events.GROUP_JOIN, () => {
      this.failingPartitions.clear();
      this.health = { ok: true, state: 'consuming' };
      joined();
    });
    consumer.on(consumer.events.FETCH, () => {
      this.crashesInARow = 0;
    });
    try {
      await consumer.connect();
      await consumer.subscribe({ topics: [this.topic], fromBeginning: true });
      await consumer.run({
        partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
        eachBatchAutoResolve: false,
        eachBatch: (payload) => this.handleBatch(payload),
      });
      const crash = await ended;
      if (crash) throw crash;
    } finally {
      await consumer.disconnect();
    }
  }

  private createConsumer(): Consumer {
    return this.kafka.consumer({
      groupId: this.options.groupId,
      sessionTimeout: this.sessionTimeoutMs,
      heartbeatInterval: this.heartbeatMs,
      maxBytesPerPartition: 4 * 1024 * 1024,
      maxBytes: 16 * 1024 * 1024,
      maxWaitTimeInMs: 250,
      allowAutoTopicCreation: false,
      // kafkajs restarts after some crashes only, and out of sight. `supervise` restarts after all of them.
      retry: { retries: 3, restartOnFailure: () => Promise.resolve(false) },
    });
  }

  private async handleBatch(payload: EachBatchPayload): Promise<void> {
    // kafkajs sends no heartbeat while a handler runs. A failure here shows again at the next awaited heartbeat.
    const heartbeats = setInterval(() => void payload.heartbeat().catch(() => undefined), this.heartbeatMs);
    try {
      for (const chunk of chunksOf(payload.batch)) {
        const last = chunk.at(-1);
        if (!last || !(await this.deliver(chunk, payload))) return;
        payload.resolveOffset(last.offset);
        await payload.commitOffsetsIfNecessary(payload.uncommittedOffsets());
        await payload.heartbeat();
      }
    } finally {
      clearInterval(heartbeats);
    }
  }

  /** False if stopped before the handler succeeded. Throws when the group rebalances, so that this member rejoins. */
  private async deliver(chunk: readonly IncomingMessage[], payload: EachBatchPayload): Promise<boolean> {
    const { partition } = payload.batch;
    for (let failures = 1; !this.isStopping(); failures++) {
      try {
        await this.handler(chunk);
        this.failingPartitions.delete(partition);
        if (this.failingPartitions.size === 0) this.health = { ok: true, state: 'consuming' };
        return true;
      } catch (error) {
        this.failingPartitions.add(partition);
        this.health = { ok: false, state: 'retrying', reason: reasonOf(error) };
        const place = { partition, offset: chunk[0]?.offset };
        this.options.logger.warn({ err: error, ...place, failures }, 'A batch failed and will be tried again');
      }
      await backOff(failures, this.stopping.signal);
      await payload.heartbeat();
    }
    return false;
  }
}
