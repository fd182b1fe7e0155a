import type { ConnectionOptions } from 'node:tls';

/** The part of a pino logger that the gateway uses. */
export type KafkaLogger = Record<'debug' | 'info' | 'warn' | 'error', (fields: object, message: string) => void>;

export interface KafkaOptions {
  readonly brokers: readonly string[];
  readonly clientId: string;
  readonly groupId: string;
  /** Default `termledger`. */
  readonly topicPrefix?: string;
  readonly ssl?: boolean | ConnectionOptions;
  readonly sasl?: { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string };
  readonly logger: KafkaLogger;
  /** Of the events and ledger topics, when they have to be created. Default 6. */
  readonly partitions?: number;
  /** Of the topics that have to be created. Default: the broker's. */
  readonly replicationFactor?: number;
  /** How long the group waits for a silent member. Default 30 seconds. */
  readonly sessionTimeoutMs?: number;
}

export interface KafkaTopics {
  readonly events: string;
  readonly ledger: string;
  readonly deadLetters: string;
}

export type Header = readonly [name: string, value: Buffer];

export interface Content {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  /** Every header, repeated names included. */
  readonly rawHeaders: readonly Header[];
}

export interface IncomingMessage extends Content {
  readonly topic: string;
  readonly partition: number;
  readonly offset: string;
  /** The last value of each header. */
  readonly headers: Readonly<Record<string, Buffer>>;
  /** Set, to the cause, when the value is a whole batch that was not read. */
  readonly unreadable?: string;
}

export interface RefusedMessage {
  readonly message: IncomingMessage;
  readonly reason: string;
}

export interface OutgoingMessage {
  readonly key: Buffer | string | null;
  readonly value: Buffer | string | null;
  readonly headers?: Readonly<Record<string, Buffer | string | (Buffer | string)[]>>;
}

/** Resolves once the messages, all of one partition, are durable. It may see a message more than once. */
export type BatchHandler = (messages: readonly IncomingMessage[]) => Promise<void>;

export interface KafkaHealth {
  /** False while events that should be consumed are not. */
  readonly ok: boolean;
  readonly state: 'idle' | 'starting' | 'consuming' | 'retrying' | 'crashed' | 'stopped';
  readonly reason?: string;
}
