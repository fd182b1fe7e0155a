import type { Logger } from 'pino';
import type { KafkaStatus } from './kafka-status.js';

export interface WorkerOptions {
  readonly logger: Logger;
  /** When this is undefined, nothing is consumed and entries wait in the outbox. */
  readonly kafka?: KafkaStatus;
  /** The role that decides which event types the events topic may carry. The default is admin. */
  readonly kafkaRole?: 'admin' | 'provisioning';
  /** The zone that decides the day of an instant in an event. Without one, an instant is refused. */
  readonly timeZone?: string;
  /** How many days behind today the books are closed automatically. When undefined, they close only on request. */
  readonly autoCloseDays?: number;
}

export const WORKER_OPTIONS = Symbol('WorkerOptions');
