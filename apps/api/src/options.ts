import type { Logger } from 'pino';

export interface ApiOptions {
  readonly logger: Logger;
  readonly version: string;
  /** Where the built console is. */
  readonly consoleFolder: string;
  /** Accepted beside the stored keys. */
  readonly adminKey?: string;
  /** How long a client may stall while it sends a request or reads an answer. */
  readonly clientTimeoutMs: number;
  /** For a process that is only a worker: serve /healthz, /readyz and /metrics, and nothing else. */
  readonly probesOnly: boolean;
  /** What /readyz reports beside the database, by name. */
  readonly dependencies: Readonly<Record<string, () => { ok: boolean; state: string }>>;
  /** For a process that consumes from Kafka. */
  readonly consumerLag?: () => Promise<number>;
}

export const API_OPTIONS = Symbol('ApiOptions');
