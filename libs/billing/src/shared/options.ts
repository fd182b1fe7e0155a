import type { KeyObject } from 'node:crypto';
import type { Logger } from 'pino';

export interface BillingOptions {
  readonly databaseUrl: string;
  /** An IANA name: it decides what "today" means. */
  readonly timeZone: string;
  /** With it, every digest is signed. */
  readonly signingKey?: KeyObject;
  /** An event that reaches more than this many days behind the closing date is held. Without it, none is. */
  readonly holdDays?: number;
  /** For a thread that can be ended in the middle of a statement. PostgreSQL then ends the statement too. */
  readonly mayBeAbandoned?: boolean;
  readonly logger: Pick<Logger, 'warn' | 'error'>;
}

export const BILLING_OPTIONS = Symbol('BillingOptions');
