// This file drives Kafka's own Java client, which most carriers' producers use. It is also the reference for what a
// consumer should see.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { kafkaJavaArguments } from './kafka-jars.js';

const SOURCE = fileURLToPath(new URL('JavaClient.java', import.meta.url));
const QUIET = '-Dorg.slf4j.simpleLogger.defaultLogLevel=error';
const STARTED = 0;
const NULL = '-';

type Bytes = Buffer | string | null;
/** Client settings, by their names in Kafka's documentation, such as `transaction.timeout.ms`. */
export type JavaSettings = Record<string, string | number | boolean>;

export interface JavaMessage {
  readonly key?: Bytes;
  readonly value: Bytes;
  /** By default the partition is chosen from the key. */
  readonly partition?: number;
}

export interface Place {
  readonly partition: number;
  readonly offset: number;
}

export interface ReadMessage extends Place {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
}

export interface JavaProducer {
  /** Queues the messages. If the broker does not take them, `flush` or `commit` throws. */
  send(topic: string, messages: readonly JavaMessage[]): Promise<void>;
  /** Resolves to where the broker put each message that was sent since the last flush, commit or abort. */
  flush(): Promise<Place[]>;
  /** Drops what is still queued, and leaves an open transaction open, as a crash would. */
  close(): Promise<void>;
}

export interface TransactionalProducer extends JavaProducer {
  begin(): Promise<void>;
  /** If this times out, the outcome is unknown, and Kafka allows only another `commit`. */
  commit(): Promise<void>;
  /** Messages that were not flushed may never reach the log. */
  abort(): Promise<void>;
}

export interface PlainOptions {
  readonly codec?: 'none' | 'gzip' | 'snappy' | 'lz4' | 'zstd';
  readonly level?: number;
  readonly oneMessagePerBatch?: boolean;
  readonly settings?: JavaSettings;
}

const encode = (bytes: Bytes = null): string => (bytes === null ? NULL : Buffer.from(bytes).toString('base64'));
const decode = (text = NULL): Buffer | null => (text === NULL ? null : Buffer.from(text, 'base64'));

/** One JVM serves any number of producers and reads. Java's clients reconnect by themselves when a broker restarts. */
export class JavaClient {
  private readonly waiting = new Map<number, { resolve(results: string[]): void; reject(error: Error): void }>();
  private readonly closed: Promise<void>;
  private lastId = STARTED;
  private plainProducers = 0;
  private ended: Error | undefined;

  private constructor(private readonly java: ChildProcessWithoutNullStreams) {
    let complaints = '';
    java.stderr.on('data', (text: Buffer) => (complaints = (complaints + String(text)).slice(-4000)));
    java.on('error', (error) => (complaints += error.message));
    // A write fails only when the JVM has ended, and that rejects every request below.
    java.stdin.on('error', () => undefined);
    createInterface({ input: java.stdout }).on('line', (line) => {
      const [id, outcome, ...results] = line.split('\t');
      const request = this.waiting.get(Number(id));
      this.waiting.delete(Number(id));
      if (outcome === 'ok') request?.resolve(results);
      else request?.reject(new Error(results.join(' ')));
    });
    this.closed = new Promise((resolve) => {
      java.on('close', (code, signal) => {
        this.ended = new Error(`The Java client ended (${String(signal ?? code)}). ${complaints}`);
        for (const request of this.waiting.values()) request.reject(this.ended);
        resolve();
      });
    });
  }

  /** `brokers` is a list of host:port, with commas. */
  static async start(brokers: string): Promise<JavaClient> {
    const client = new JavaClient(spawn('java', [...(await kafkaJavaArguments()), QUIET, SOURCE, brokers]));
    await client.answerTo(STARTED);
    return client;
  }

  /** Opening an id again replaces its producer and ends its open transaction, which is how one recovers from a fatal error. */
  async transactional(id: string, settings: JavaSettings = {}): Promise<TransactionalProducer> {
    const name = `transactional ${id}`;
    const step = (command: string) => async (): Promise<void> => void (await this.ask(name, command));
    const producer = await this.open(name, { 'transactional.id': id, ...settings });
    return { ...producer, begin: step('begin'), commit: step('commit'), abort: step('abort') };
  }

  plain({ codec = 'none', level, oneMessagePerBatch, settings }: PlainOptions = {}): Promise<JavaProducer> {
    return this.open(`plain ${++this.plainProducers}`, {
      'compression.type': codec,
      ...(level === undefined ? {} : { [`compression.${codec}.level`]: level }),
      ...(oneMessagePerBatch ? { 'batch.size': 0, 'linger.ms': 0 } : {}),
      ...settings,
    });
  }

  /** All that a `read_committed` consumer sees now, by partition and offset. It stops at an open transaction. */
  readCommitted(topic: string): Promise<ReadMessage[]> {
    return this.read(topic, 'read_committed');
  }

  /** Like `readCommitted`, but includes the messages of aborted and open transactions. */
  readUncommitted(topic: string): Promise<ReadMessage[]> {
    return this.read(topic, 'read_uncommitted');
  }

  async stop(): Promise<void> {
    this.java.stdin.end();
    await this.closed;
  }

  private async read(topic: string, isolation: string): Promise<ReadMessage[]> {
    const messages = (await this.ask('reader', 'read', [topic, isolation])).map((result) => {
      const [partition, offset, key, value] = result.split(',');
      return { partition: Number(partition), offset: Number(offset), key: decode(key), value: decode(value) };
    });
    return messages.sort((a, b) => a.partition - b.partition || a.offset - b.offset);
  }

  private async open(name: string, settings: JavaSettings): Promise<JavaProducer> {
    const pairs = Object.entries(settings).map(([setting, value]) => `${setting}=${String(value)}`);
    await this.ask(name, 'open', pairs);
    return {
      send: async (topic, messages) => {
        const fields = messages.map(({ partition, key, value }) =>
          [partition ?? NULL, encode(key), encode(value)].join(),
        );
        await this.ask(name, 'send', [topic, ...fields]);
      },
      flush: async () =>
        (await this.ask(name, 'flush')).map((result) => {
          const [partition, offset] = result.split(',');
          return { partition: Number(partition), offset: Number(offset) };
        }),
      close: async () => void (await this.ask(name, 'close')),
    };
  }

  private ask(name: string, command: string, fields: readonly string[] = []): Promise<string[]> {
    if (this.ended) return Promise.reject(this.ended);
    this.java.stdin.write(`${[++this.lastId, name, command, ...fields].join('\t')}\n`);
    return this.answerTo(this.lastId);
  }

  private answerTo(id: number): Promise<string[]> {
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }
}
