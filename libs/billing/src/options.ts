import type { Logger } from 'pino';

export interface BillingOptions {
  readonly databaseUrl: string;
  /** An IANA name: it decides what "today" means. */
  readonly timeZone: string;
  readonly logger: Pick<Logger, 'warn' | 'error'>;
}

export const BILLING_OPTIONS = Symbol('BillingOptions');
