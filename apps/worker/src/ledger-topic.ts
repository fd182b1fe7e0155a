import type { LedgerTopic } from '#billing';
import { causeOf, type KafkaGateway, type KafkaLogger, type OutgoingMessage } from '#kafka';
import { publishedEntryIn, toMessage, toShortForm } from './ledger-messages.js';

/** Adapts the Kafka gateway to the interface through which the billing library publishes entries. */
export function ledgerTopicOf(kafka: KafkaGateway, logger: KafkaLogger): LedgerTopic {
  const name = kafka.topics.ledger;
  const shorten = (message: OutgoingMessage): OutgoingMessage => {
    logger.warn({ entry: message.headers?.ce_id }, 'An entry is too large for the topic, and goes out in short form');
    return toShortForm(message);
  };
  return {
    name,
    ranges: () => kafka.ranges(name),
    send: (entries) => kafka.send(name, entries.map(toMessage), shorten),
    read: async (ranges, visit): Promise<void> => {
      try {
        await kafka.read(name, (messages) => visit(messages.flatMap((one) => publishedEntryIn(one) ?? [])), ranges);
      } catch (error) {
        // Release 0.1.0 needed no right to read this topic, and an installation without it must go on publishing.
        if (causeOf(error) !== 'not-authorized') throw error;
        logger.warn({ topic: name }, 'The ledger topic cannot be compared with the ledger; grant Read on it');
      }
    },
  };
}
