import { z } from 'zod';
import { MAX_PORT, oneOf, wholeNumber } from './fields.js';

function isBroker(address: string): boolean {
  const port = Number(/^[\w.-]+:(\d+)$/.exec(address)?.[1]);
  return port >= 1 && port <= MAX_PORT;
}

const brokers = z
  .string()
  .transform((list) => list.split(',').map((address) => address.trim()))
  .refine((addresses) => addresses.every(isBroker), 'must be host:port, or several with commas between');
const kafkaName = z
  .string()
  .regex(/^[\w.-]{1,200}$/, 'must be at most 200 letters, digits, dots, dashes or underscores');

export const kafkaFields = {
  KAFKA_BROKERS: brokers.optional(),
  TERMLEDGER_KAFKA_TOPIC_PREFIX: kafkaName.default('termledger'),
  TERMLEDGER_KAFKA_GROUP: kafkaName.optional(),
  TERMLEDGER_KAFKA_ROLE: oneOf(['admin', 'provisioning']).optional(),
  TERMLEDGER_KAFKA_PARTITIONS: wholeNumber(1_000, 1).optional(),
  TERMLEDGER_KAFKA_REPLICATION_FACTOR: wholeNumber(100, 1).optional(),
  TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS: wholeNumber(300_000, 1_000).optional(),
  TERMLEDGER_KAFKA_TLS: oneOf(['true', 'false']).optional(),
  TERMLEDGER_KAFKA_TLS_CA_FILE: z.string().optional(),
  TERMLEDGER_KAFKA_TLS_CERT_FILE: z.string().optional(),
  TERMLEDGER_KAFKA_TLS_KEY_FILE: z.string().optional(),
  TERMLEDGER_KAFKA_SASL_MECHANISM: oneOf(['plain', 'scram-sha-256', 'scram-sha-512']).optional(),
  TERMLEDGER_KAFKA_SASL_USERNAME: z.string().optional(),
  TERMLEDGER_KAFKA_SASL_PASSWORD: z.string().optional(),
};

type Name = keyof typeof kafkaFields;

const ALL_OR_NONE: readonly (readonly Name[])[] = [
  ['TERMLEDGER_KAFKA_TLS_CERT_FILE', 'TERMLEDGER_KAFKA_TLS_KEY_FILE'],
  ['TERMLEDGER_KAFKA_SASL_MECHANISM', 'TERMLEDGER_KAFKA_SASL_USERNAME', 'TERMLEDGER_KAFKA_SASL_PASSWORD'],
];

/**
 * Finds incomplete TLS or SASL settings. They are refused, so that a mistake never silently gives an insecure
 * connection.
 */
export function kafkaGaps(given: Readonly<Record<string, string | undefined>>): { field: Name; message: string }[] {
  const gaps = ALL_OR_NONE.flatMap((names) => {
    const set = names.find((name) => given[name]);
    return set
      ? names.filter((name) => !given[name]).map((field) => ({ field, message: `must be set with ${set}` }))
      : [];
  });
  const file = ['TERMLEDGER_KAFKA_TLS_CA_FILE', 'TERMLEDGER_KAFKA_TLS_CERT_FILE'].find((name) => given[name]);
  if (file && given.TERMLEDGER_KAFKA_TLS === 'false') {
    gaps.push({ field: 'TERMLEDGER_KAFKA_TLS', message: `must not be false while ${file} is set` });
  }
  return gaps;
}
