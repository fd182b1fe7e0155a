import net, { type Socket } from 'node:net';
import tls from 'node:tls';
import kafkajs from 'kafkajs';
import type { ISocketFactoryArgs, Kafka, KafkaConfig, SASLOptions } from 'kafkajs';
import { CUT_ON_PURPOSE, logCreatorFor } from './client-log.js';
import { boundFetches } from './fetch-response.js';
import { acceptPackedBatches, askOnlyForNamedTopics, restWhenIdle } from './kafkajs-patches.js';
import type { KafkaOptions } from './types.js';

const KEEP_ALIVE_MS = 60_000;

type Tuning = Pick<KafkaConfig, 'retry' | 'enforceRequestTimeout'> & {
  /** Set this when open sockets must not keep the process alive. */
  readonly isBackground?: boolean;
};

/**
 * Returns the options with the brokers rotated by `turn`, so that each new client starts with a different one. kafkajs
 * starts with the first, and moves on only if the connection itself fails (cluster/brokerPool.js). It never gets past a
 * frozen broker, or a dead one behind a proxy that accepts the connection and then closes it.
 */
export function withBrokersRotated(options: KafkaOptions, turn: number): KafkaOptions {
  const { brokers } = options;
  const first = turn % brokers.length;
  return { ...options, brokers: [...brokers.slice(first), ...brokers.slice(0, first)] };
}

/**
 * A kafkajs client whose sockets can be cut. kafkajs's own `disconnect` first waits for every answer, and a frozen
 * broker sends none.
 */
export class Client {
  readonly kafka: Kafka;
  private readonly sockets = new Set<Socket>();
  private isCut = false;

  constructor({ brokers, clientId, ssl, sasl, logger }: KafkaOptions, { isBackground, ...tuning }: Tuning) {
    boundFetches();
    askOnlyForNamedTopics();
    restWhenIdle();
    acceptPackedBatches();
    this.kafka = new kafkajs.Kafka({
      brokers: [...brokers],
      clientId,
      ssl,
      sasl: sasl as SASLOptions | undefined,
      connectionTimeout: 10_000,
      ...tuning,
      socketFactory: (target): Socket => (isBackground ? this.open(target).unref() : this.open(target)),
      logLevel: kafkajs.logLevel.WARN,
      logCreator: logCreatorFor(logger),
    });
  }

  /** Destroys the sockets, which fails every pending request. Later requests fail too. */
  cut(): void {
    this.isCut = true;
    for (const socket of this.sockets) socket.destroy(new Error(CUT_ON_PURPOSE));
  }

  private open({ host, port, ssl, onConnect }: ISocketFactoryArgs): Socket {
    if (this.isCut) throw new Error(CUT_ON_PURPOSE);
    const name = net.isIP(host) ? {} : { servername: host };
    // The types say that `ssl` is always set, but it is null for a plain connection.
    const isPlain = !(ssl as typeof ssl | null);
    const socket = isPlain
      ? net.connect({ host, port }, onConnect)
      : tls.connect({ host, port, ...name, ...ssl }, onConnect);
    this.sockets.add(socket);
    return socket.setKeepAlive(true, KEEP_ALIVE_MS).once('close', () => this.sockets.delete(socket));
  }
}
