import kafkajs from 'kafkajs';
import type { Kafka, LogEntry, SASLOptions } from 'kafkajs';
import { boundFetches } from './fetch-response.js';
import type { KafkaOptions } from './types.js';

export function createClient({ brokers, clientId, ssl, sasl, logger }: KafkaOptions): Kafka {
  boundFetches();
  return new kafkajs.Kafka({
    brokers: [...brokers],
    clientId,
    ssl,
    sasl: sasl as SASLOptions | undefined,
    connectionTimeout: 10_000,
    retry: { initialRetryTime: 100, retries: 5 },
    logLevel: kafkajs.logLevel.WARN,
    // kafkajs logs routine retries as errors. What it cannot mend it throws, and that is logged where it is caught.
    logCreator:
      () =>
      ({ namespace, log: { message, ...fields } }: LogEntry): void => {
        logger.debug({ namespace, kafka: fields }, message);
      },
  });
}
