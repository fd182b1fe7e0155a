import { withBrokersRotated } from './client.js';
import { ConsumerSession, type SessionOptions } from './consumer-session.js';
import { backOff, causeOf, reasonOf, type FailureCause } from './failures.js';
import type { KafkaHealth } from './types.js';

const REVIEW_EVERY_MS = 10_000;

type SubscriptionOptions = Pick<SessionOptions, 'kafka' | 'topic' | 'handler' | 'resumePoints'> & {
  /** Creates the topics that are missing, and throws if one is compacted. */
  readonly prepare: () => Promise<void>;
};

/** Consumes one topic with at-least-once delivery, and restarts the consumer after any failure until it is stopped. */
export class Subscription {
  health: KafkaHealth = { ok: false, state: 'starting' };
  /** Why the consumer is down, or undefined if it is not. */
  cause: FailureCause | undefined;
  private readonly stopping = new AbortController();
  private session: ConsumerSession | undefined;
  private supervising: Promise<void> | undefined;
  private reviewing: Promise<void> | undefined;
  private crashesInARow = 0;
  private sessionsMade = 0;

  constructor(private readonly options: SubscriptionOptions) {}

  /** Resolves when the first attempt to join the group has succeeded or failed. */
  start(): Promise<void> {
    return new Promise((attempted) => {
      this.supervising = this.supervise(attempted).finally(attempted);
    });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.session?.end();
    await this.supervising;
    this.health = { ok: false, state: 'stopped' };
  }

  /** Destroys the consumer's sockets, so that stopping does not wait for brokers that do not answer. */
  cut(): void {
    this.session?.cut();
  }

  private isStopping(): boolean {
    return this.stopping.signal.aborted;
  }

  private async supervise(attempted: () => void): Promise<void> {
    const { prepare, resumePoints, kafka } = this.options;
    while (!this.isStopping()) {
      try {
        await prepare();
        // The group's offsets are stored before joining, because kafkajs silently resets an offset that has expired.
        await resumePoints?.review(() => false);
        if (!this.isStopping()) await this.runSession(attempted);
      } catch (error) {
        if (this.isStopping()) return;
        this.health = { ok: false, state: 'crashed', reason: reasonOf(error) };
        this.cause = causeOf(error);
        kafka.logger.error({ err: error }, 'The Kafka consumer failed and will be restarted');
        attempted();
        await backOff(++this.crashesInARow, this.stopping.signal);
      }
    }
  }

  private async runSession(joined: () => void): Promise<void> {
    const review = (): void => {
      this.reviewing ??= this.review(session).finally(() => (this.reviewing = undefined));
    };
    const session: ConsumerSession = new ConsumerSession({
      ...this.options,
      kafka: withBrokersRotated(this.options.kafka, this.sessionsMade++),
      stopping: this.stopping.signal,
      onJoin: (): void => {
        this.report(undefined);
        joined();
        review();
      },
      onFetch: (): void => {
        this.crashesInARow = 0;
      },
      onAttempt: (failure): void => {
        this.report(failure);
      },
    });
    this.session = session;
    const reviews = setInterval(review, REVIEW_EVERY_MS);
    try {
      await session.run();
    } finally {
      clearInterval(reviews);
      await this.reviewing;
    }
  }

  private report(failure: unknown): void {
    this.cause = undefined;
    this.health = failure
      ? { ok: false, state: 'retrying', reason: reasonOf(failure) }
      : { ok: true, state: 'consuming' };
  }

  /** These checks repeat, because a topic can be set to compact, or the database restored, while the consumer runs. */
  private async review(session: ConsumerSession): Promise<void> {
    try {
      await this.options.prepare();
      await session.reviewOffsets();
    } catch (error) {
      if (causeOf(error) === 'compacted-topic') session.end(error as Error);
      else if (!this.isStopping()) {
        this.options.kafka.logger.warn({ reason: reasonOf(error) }, 'The offsets could not be checked this time');
      }
    }
  }
}
