import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus, EventBus, ofType } from '@nestjs/cqrs';
import { DatabaseUnavailable, EntriesPosted, PublishEntries, PublishingStopped } from '#billing';
import { causeOf, type KafkaGateway } from '#kafka';
import { Backlog } from './backlog.js';
import type { KafkaStatus } from './kafka-status.js';
import { ledgerTopicOf } from './ledger-topic.js';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';

const CHECK_SETTINGS_EVERY_MS = 10_000;

/** Publishes every stored entry to the ledger topic, at least once. */
@Injectable()
export class Publisher implements OnApplicationBootstrap, OnModuleDestroy {
  private loop: Loop | undefined;
  private nextCheckAt = 0;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly events: EventBus,
    private readonly backlog: Backlog,
  ) {}

  onApplicationBootstrap(): void {
    const { kafka, logger } = this.options;
    if (!kafka) return;
    this.loop = new Loop({
      name: 'Publishing',
      logger,
      idleMs: 1_000,
      step: (): Promise<boolean> => this.publish(kafka),
    });
    this.events.pipe(ofType(EntriesPosted)).subscribe(({ count }) => {
      this.backlog.noteBatch(count);
      this.loop?.wake();
    });
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop?.stop();
  }

  private async publish(status: KafkaStatus): Promise<boolean> {
    try {
      await this.ensureTopic(status.gateway);
      const sent = await this.commands.execute(new PublishEntries(ledgerTopicOf(status.gateway, this.options.logger)));
      // `sent` is undefined while another process holds the outbox. That does not show that an earlier failure is over.
      if (sent !== undefined || status.publisher === 'starting') status.publisher = 'publishing';
      this.backlog.noteBatch(sent ?? 0);
      return sent !== undefined && sent > 0;
    } catch (error) {
      // A database outage is not reported as a Kafka failure, because /readyz checks the database separately.
      if (error instanceof DatabaseUnavailable) throw error;
      status.publisher = error instanceof PublishingStopped ? 'topic-ahead' : causeOf(error);
      this.nextCheckAt = 0;
      throw error;
    }
  }

  /**
   * Checks the topic periodically and after every failure. Unresponsive brokers then time out here, and not while a
   * database transaction is open.
   */
  private async ensureTopic(kafka: KafkaGateway): Promise<void> {
    if (performance.now() < this.nextCheckAt) return;
    await kafka.ensureTopics([kafka.topics.ledger]);
    this.nextCheckAt = performance.now() + CHECK_SETTINGS_EVERY_MS;
  }
}
