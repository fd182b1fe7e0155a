import type { Logger } from 'pino';
import type { KafkaGateway } from '#kafka';

export interface WorkerOptions {
  readonly logger: Logger;
  /** Without it nothing is consumed, and entries wait in the outbox. */
  readonly kafka?: KafkaGateway;
  /** What the events topic may carry. Default: admin. */
  readonly kafkaRole?: 'admin' | 'provisioning';
  /** Without it the books close only on request. */
  readonly autoCloseDays?: number;
}

export const WORKER_OPTIONS = Symbol('WorkerOptions');
