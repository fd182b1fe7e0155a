import {
  Inject,
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { IntakeOffsets, Metrics, RecordEvents } from '#billing';
import { describeProblem, type Problem } from '#contract';
import type { BatchHandler, IncomingMessage, KafkaGateway } from '#kafka';
import { Backlog } from './backlog.js';
import { EventReader } from './event-messages.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';

/**
 * Records the messages of the events topic in the log. If storing fails it throws, and the gateway retries the batch.
 */
@Injectable()
export class Intake implements OnApplicationBootstrap, OnModuleDestroy, BeforeApplicationShutdown {
  private readonly reader: EventReader;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly metrics: Metrics,
    private readonly offsets: IntakeOffsets,
    private readonly backlog: Backlog,
  ) {
    this.reader = new EventReader(options);
  }

  onApplicationBootstrap(): void {
    const kafka = this.options.kafka?.gateway;
    // This is not awaited, so that HTTP is served even while Kafka is unreachable. /readyz reports the outage.
    void kafka?.consume((...batch) => this.take(kafka, ...batch), this.offsets);
  }

  onModuleDestroy(): void {
    this.options.kafka?.gateway.beginToStop();
  }

  /**
   * The gateway stops in this hook because it runs after the publisher, which shares the gateway, has stopped, and
   * before the database closes.
   */
  async beforeApplicationShutdown(): Promise<void> {
    await this.options.kafka?.gateway.stop();
  }

  private async take(kafka: KafkaGateway, ...[messages, span, upcoming]: Parameters<BatchHandler>): Promise<void> {
    this.backlog.noteBatch(messages.length);
    const { valid, invalid } = await this.reader.read(messages, upcoming);
    const refused = new Map<IncomingMessage | undefined, Problem[]>(invalid);
    // Events are stored before dead letters are sent. Otherwise every retry during a database outage would send the
    // same dead letters again.
    const { conflicts, ...counts } = await this.commands.execute(
      new RecordEvents(valid, { sender: 'kafka', role: this.options.kafkaRole, onConflict: 'skip', span }),
    );
    this.metrics.countIntake('kafka', counts);
    for (const { index, problem } of conflicts) refused.set(valid[index]?.message, [problem]);
    const letters = messages.flatMap((message) => {
      const reason = refused.get(message)?.map(describeProblem).join('; ');
      return reason === undefined ? [] : [{ message, reason }];
    });
    await kafka.deadLetter(letters);
    for (const { message, reason } of letters) {
      this.metrics.countRefusal('kafka');
      this.options.logger.warn({ partition: message.partition, offset: message.offset, reason }, 'Refused a message');
    }
  }
}
