import type { Logger } from 'pino';

export interface ThreadOptions {
  /** The module that a thread runs. Its default export is what `takeOverRequests` returns. */
  readonly file: URL;
  /** What that module finds in piscina's `workerData`. */
  readonly data: unknown;
  readonly size: number;
  /** How many requests may wait for a thread. */
  readonly queue: number;
}

export interface ApiOptions {
  /** Without it, long requests run on the thread that received them. */
  readonly threads?: ThreadOptions;
  /** For the service inside a thread of the pool, which only answers what is handed to it. */
  readonly isInThread?: boolean;
  readonly logger: Logger;
  readonly version: string;
  /** Where the built console is. */
  readonly consoleFolder: string;
  /** An admin key that is accepted as well as the stored keys. */
  readonly adminKey?: string;
  /** How long a client may stall while it sends a request or reads an answer. */
  readonly clientTimeoutMs: number;
  /** The zone that decides the day of an instant in an event. Without one, an instant is refused. */
  readonly timeZone?: string;
  /** For a process that is only a worker: serve /healthz, /readyz and /metrics, and nothing else. */
  readonly probesOnly: boolean;
  /** What /readyz reports beside the database, by name. */
  readonly dependencies: Readonly<Record<string, () => { ok: boolean; state: string; cause?: string }>>;
  /** Set in a process that uses Kafka. */
  readonly kafka?: {
    readonly consumerLag: () => Promise<number>;
    /** `starting`, `publishing`, or the kind of failure. */
    readonly publisher: () => string;
  };
}

export const API_OPTIONS = Symbol('ApiOptions');
