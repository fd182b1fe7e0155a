import { hash } from 'node:crypto';
import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { PublishFindings } from '#billing';
import type { FindingNotice } from '#contract';
import { causeOf, type FailureCause, type KafkaGateway, type OutgoingMessage } from '#kafka';
import { Loop } from './loop.js';
import { WORKER_OPTIONS, type WorkerOptions } from './options.js';

const CHECK_TOPIC_EVERY_MS = 10_000;
const SHORT_FORM = { eventIds: 3, textLength: 300 };

/** These failures last until someone changes the cluster, which an installation is free never to do. */
const REFUSALS: readonly FailureCause[] = ['not-authorized', 'no-topic', 'compacted-topic', 'too-large'];

/** Makes a CloudEvent in binary mode. A notice that is sent again keeps its `ce_id`. */
function toMessage(notice: FindingNotice): OutgoingMessage {
  const value = JSON.stringify(notice);
  return {
    key: notice.accountId,
    value,
    headers: {
      ce_specversion: '1.0',
      ce_id: hash('sha256', value),
      ce_source: `/termledger/accounts/${encodeURIComponent(notice.accountId)}`,
      ce_type: notice.code,
      ce_subject: notice.accountId,
      'content-type': 'application/json',
    },
  };
}

/** Cuts the fields that can grow, so that a finding too large for the topic does not block those behind it. */
function toShortForm(message: OutgoingMessage): OutgoingMessage {
  const notice = JSON.parse(String(message.value)) as FindingNotice;
  const short: FindingNotice = {
    ...notice,
    eventIds: notice.eventIds.slice(0, SHORT_FORM.eventIds),
    message: notice.message.slice(0, SHORT_FORM.textLength),
    remedy: notice.remedy.slice(0, SHORT_FORM.textLength),
    isShortened: true,
  };
  return { ...message, value: JSON.stringify(short) };
}

/** Tells the findings topic of each finding that is new or has changed. Its failures never make the service unready. */
@Injectable()
export class FindingsPublisher implements OnApplicationBootstrap, OnModuleDestroy {
  private loop: Loop | undefined;
  private nextCheckAt = 0;
  private refusedUntil = 0;
  private hasWarned = false;

  constructor(
    @Inject(WORKER_OPTIONS) private readonly options: WorkerOptions,
    private readonly commands: CommandBus,
  ) {}

  onApplicationBootstrap(): void {
    const { kafka, logger } = this.options;
    if (!kafka) return;
    const step = (): Promise<boolean> => this.publish(kafka.gateway);
    this.loop = new Loop({ name: 'Publishing findings', logger, idleMs: 1_000, step });
  }

  async onModuleDestroy(): Promise<void> {
    await this.loop?.stop();
  }

  wake(): void {
    this.loop?.wake();
  }

  private async publish(kafka: KafkaGateway): Promise<boolean> {
    if (performance.now() < this.refusedUntil) return false;
    const topic = kafka.topics.findings;
    try {
      await this.ensureTopic(kafka);
      const sent = await this.commands.execute(
        new PublishFindings((notices) => kafka.send(topic, notices.map(toMessage), toShortForm)),
      );
      if (sent > 0) this.hasWarned = false;
      return sent > 0;
    } catch (error) {
      this.nextCheckAt = 0;
      if (!REFUSALS.includes(causeOf(error))) throw error;
      this.refusedUntil = performance.now() + CHECK_TOPIC_EVERY_MS;
      if (!this.hasWarned) {
        const fields = { topic, cause: (error as Error).message };
        this.options.logger.warn(fields, 'Findings are not published until their topic exists and may be written');
      }
      this.hasWarned = true;
      return false;
    }
  }

  /** Unresponsive brokers time out here, and not while a database transaction is open. */
  private async ensureTopic(kafka: KafkaGateway): Promise<void> {
    if (performance.now() < this.nextCheckAt) return;
    await kafka.ensureTopics([kafka.topics.findings]);
    this.nextCheckAt = performance.now() + CHECK_TOPIC_EVERY_MS;
  }
}
