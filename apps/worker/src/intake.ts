import { Inject, Injectable, type BeforeApplicationShutdown, type OnApplicationBootstrap } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { Metrics, RecordEvents } from '#billing';
import { describeProblem, type BillingEvent, type Problem } from '#contract';
import type { IncomingMessage, KafkaGateway } from '#kafka';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';
import { readMessage } from './read-message.js';

/** Records the events topic. A failure to store throws, so the gateway offers the same batch again. */
@Injectable()
export class Intake implements OnApplicationBootstrap, BeforeApplicationShutdown {
  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly metrics: Metrics,
  ) {}

  onApplicationBootstrap(): void {
    const { kafka } = this.options;
    // Not awaited: HTTP is served while the broker is away, and /readyz says so.
    void kafka?.consume((messages) => this.take(kafka, messages));
  }

  /** After the publisher has stopped, since it shares the gateway, and before the database closes. */
  async beforeApplicationShutdown(): Promise<void> {
    await this.options.kafka?.stop();
  }

  private async take(kafka: KafkaGateway, messages: readonly IncomingMessage[]): Promise<void> {
    const valid: { event: BillingEvent; message: IncomingMessage }[] = [];
    const refused = new Map<IncomingMessage | undefined, Problem[]>();
    for (const message of messages) {
      const result = readMessage(message);
      if (result.event) valid.push({ event: result.event, message });
      else refused.set(message, result.problems);
    }
    // Stored first: while the database is down, each new attempt would otherwise repeat the dead letters.
    if (valid.length > 0) {
      const { conflicts, ...counts } = await this.commands.execute(
        new RecordEvents(valid, { sender: 'kafka', role: this.options.kafkaRole, onConflict: 'skip' }),
      );
      this.metrics.countIntake('kafka', counts);
      for (const { index, problem } of conflicts) refused.set(valid[index]?.message, [problem]);
    }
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
