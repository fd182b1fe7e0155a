import type { FailureCause, KafkaGateway } from '#kafka';

export type PublisherFailure = FailureCause | 'topic-ahead';

// /readyz needs no key, so these texts name no host and no account. The log has the details.
const EXPLANATIONS: Record<PublisherFailure, string> = {
  unreachable: 'the brokers do not answer',
  'not-authorized': 'Kafka refuses the credentials, or an ACL is missing',
  'no-topic': 'the topic is missing and cannot be created',
  'compacted-topic': 'the topic is compacted, which would drop messages',
  'too-few-replicas': 'too few replicas are in sync',
  'too-large': 'the topic refuses even the shortest form of a message',
  'topic-ahead': 'the ledger topic is ahead of the ledger; see the work list',
  other: 'the log has the cause',
};

/** How a worker's consumer and publisher are doing, for /readyz and the metrics. */
export class KafkaStatus {
  publisher: 'starting' | 'publishing' | PublisherFailure = 'starting';

  constructor(readonly gateway: KafkaGateway) {}

  get publisherFailure(): PublisherFailure | undefined {
    return this.publisher === 'starting' || this.publisher === 'publishing' ? undefined : this.publisher;
  }

  /** Reports the consumer's state, or the publisher's if the consumer is healthy and the publisher is not. */
  health(): { ok: boolean; state: string; cause?: string } {
    const consumer = this.gateway.health();
    const [cannotConsume, cannotPublish] = [this.gateway.consumerFailure(), this.publisherFailure];
    const causes = [
      cannotConsume && `cannot consume: ${EXPLANATIONS[cannotConsume]}`,
      cannotPublish && `cannot publish: ${EXPLANATIONS[cannotPublish]}`,
    ];
    const cause = causes.filter(Boolean).join('; ') || undefined;
    if (!consumer.ok || this.publisher === 'publishing') return { ok: consumer.ok, state: consumer.state, cause };
    return { ok: false, state: cannotPublish ? 'not-publishing' : 'starting', cause };
  }
}
