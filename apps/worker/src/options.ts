import type { Logger } from 'pino';
import type { KafkaGateway } from '#kafka';

export interface WorkerOptions {
  readonly logger: Logger;
  /** Without it nothing is consumed, and entries wait in the outbox. */
  readonly kafka?: KafkaGateway;
  /** Without it the books close only on request. */
  readonly autoCloseDays?: number;
}

export const WORKER_OPTIONS = Symbol('WorkerOptions');
