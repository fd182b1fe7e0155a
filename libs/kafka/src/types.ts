import type { ConnectionOptions } from 'node:tls';

/** The part of a pino logger that the gateway uses. */
export type KafkaLogger = Record<'debug' | 'info' | 'warn' | 'error', (fields: object, message: string) => void>;

export interface KafkaOptions {
  readonly brokers: readonly string[];
  readonly clientId: string;
  readonly groupId: string;
  /** The start of each topic's name. The default is `termledger`. */
  readonly topicPrefix?: string;
  readonly ssl?: boolean | ConnectionOptions;
  readonly sasl?: { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string };
  readonly logger: KafkaLogger;
  /** The number of partitions with which the events, ledger and findings topics are created. The default is 6. */
  readonly partitions?: number;
  /** The replication factor with which topics are created. The default is the broker's. */
  readonly replicationFactor?: number;
  /** How long the group waits for a silent member. The default is 30 seconds. */
  readonly sessionTimeoutMs?: number;
}

export interface KafkaTopics {
  readonly events: string;
  readonly ledger: string;
  readonly deadLetters: string;
  readonly findings: string;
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
  /** Set to the cause when a batch could not be read. The value is then the raw bytes of the whole batch. */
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

/** A partition holds the offsets from `low` up to, but not including, `high`. */
export interface PartitionRange {
  readonly partition: number;
  readonly low: number;
  readonly high: number;
}

/** A step of the read position within a partition: `from` is the next offset before the step, and `to` after it. */
export interface Span {
  readonly topic: string;
  readonly partition: number;
  readonly from: number;
  readonly to: number;
}

export type MessageVisitor = (messages: readonly IncomingMessage[]) => Promise<void>;

/**
 * Handles messages of one partition, and resolves once they are durably stored. A message may be delivered again.
 * `upcoming` is the list that the partition's next call will get, if it is already fetched. It may be prepared, but not
 * stored, since that call may never come.
 */
export type BatchHandler = (
  messages: readonly IncomingMessage[],
  span: Span,
  upcoming?: readonly IncomingMessage[],
) => Promise<void>;

/** Keeps a consumer's offsets in the same database as the data that it stores. */
export interface OffsetStore {
  /** The offset to read next, by partition. */
  read(topic: string): Promise<ReadonlyMap<number, number>>;
  /** Stores `offset` for a partition that has none yet, and returns the partition's stored offset. */
  start(topic: string, partition: number, offset: number): Promise<number>;
  /**
   * Moves the stored offset and raises an incident. It moves forward past messages that expired unread, or back when
   * the partition now ends at `end`, before the stored offset.
   */
  jump(span: Span, end: number): Promise<void>;
}

export interface KafkaHealth {
  /** False while the consumer should be running but is not taking in events. */
  readonly ok: boolean;
  readonly state: 'idle' | 'starting' | 'consuming' | 'retrying' | 'crashed' | 'stopped';
  readonly reason?: string;
}
