import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus, EventBus, ofType } from '@nestjs/cqrs';
import { EntriesPosted, PublishEntries } from '#billing';
import type { StoredEntry } from '#contract';
import type { KafkaGateway, OutgoingMessage } from '#kafka';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';

/** A binary-mode CloudEvent. Kafka's headers take any UTF-8; only `source` is a URI and needs escaping. */
function toMessage(entry: StoredEntry): OutgoingMessage {
  return {
    key: entry.accountId,
    value: JSON.stringify(entry),
    headers: {
      ce_specversion: '1.0',
      ce_id: entry.id,
      ce_source: `/termledger/accounts/${encodeURIComponent(entry.accountId)}`,
      ce_type: entry.kind,
      ce_subject: entry.accountId,
      ce_time: entry.recordedAt,
      'content-type': 'application/json',
    },
  };
}

/** Copies the stored ledger to the ledger topic, at least once. */
@Injectable()
export class Publisher implements OnApplicationBootstrap, OnModuleDestroy {
  private loop: Loop | undefined;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
    private readonly events: EventBus,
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
    this.events.pipe(ofType(EntriesPosted)).subscribe(() => this.loop?.wake());
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop?.stop();
  }

  private async publish(kafka: KafkaGateway): Promise<boolean> {
    const send = (entries: readonly StoredEntry[]): Promise<void> =>
      kafka.send(kafka.topics.ledger, entries.map(toMessage));
    return (await this.commands.execute(new PublishEntries(send))) > 0;
  }
}
