import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Logger } from 'pino';
import { Refusal } from '#contract';
import { KafkaGateway, type KafkaOptions } from '#kafka';
import { readSettings, type Settings } from '#settings';
import { createLogger } from './logger.js';

type FileSetting = Extract<keyof Settings, `TERMLEDGER_KAFKA_TLS_${string}_FILE`>;

/**
 * Reads a PEM file. An error shows neither its content nor its path, because a user may paste a key in place of the
 * path.
 */
function readPem(settings: Settings, field: FileSetting, kind: 'certificate' | 'private key'): string | undefined {
  const path = settings[field];
  if (path === undefined) return undefined;
  try {
    const pem = readFileSync(path, 'utf8');
    if (kind === 'certificate') new X509Certificate(pem);
    else createPrivateKey({ key: pem, passphrase: '' });
    return pem;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new Refusal([
      { field, message: `must name a readable file with an unencrypted PEM ${kind} (${String(code)})` },
    ]);
  }
}

function tlsOf(settings: Settings): KafkaOptions['ssl'] {
  const ca = readPem(settings, 'TERMLEDGER_KAFKA_TLS_CA_FILE', 'certificate');
  const cert = readPem(settings, 'TERMLEDGER_KAFKA_TLS_CERT_FILE', 'certificate');
  const key = readPem(settings, 'TERMLEDGER_KAFKA_TLS_KEY_FILE', 'private key');
  if (cert && key && !new X509Certificate(cert).checkPrivateKey(createPrivateKey(key))) {
    throw new Refusal([{ field: 'TERMLEDGER_KAFKA_TLS_KEY_FILE', message: 'is not the key of the certificate' }]);
  }
  return (ca ?? cert) ? { ca, cert, key } : settings.TERMLEDGER_KAFKA_TLS === 'true';
}

function saslOf(settings: Settings): KafkaOptions['sasl'] {
  const mechanism = settings.TERMLEDGER_KAFKA_SASL_MECHANISM;
  const username = settings.TERMLEDGER_KAFKA_SASL_USERNAME;
  const password = settings.TERMLEDGER_KAFKA_SASL_PASSWORD;
  return mechanism && username && password ? { mechanism, username, password } : undefined;
}

/** Makes the gateway that the settings describe, or returns undefined if they name no broker. */
export function kafkaFrom(settings: Settings, logger: Logger): KafkaGateway | undefined {
  const { KAFKA_BROKERS: brokers, TERMLEDGER_KAFKA_TOPIC_PREFIX: topicPrefix } = settings;
  if (brokers === undefined) return undefined;
  return new KafkaGateway({
    brokers,
    topicPrefix,
    groupId: settings.TERMLEDGER_KAFKA_GROUP ?? topicPrefix,
    clientId: `termledger-${hostname()}`,
    ssl: tlsOf(settings),
    sasl: saslOf(settings),
    partitions: settings.TERMLEDGER_KAFKA_PARTITIONS,
    replicationFactor: settings.TERMLEDGER_KAFKA_REPLICATION_FACTOR,
    sessionTimeoutMs: settings.TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS,
    logger,
  });
}

/**
 * Runs one job on the brokers that `serve` would use. `purpose` completes the error "KAFKA_BROKERS must be set ...".
 */
export async function withKafka(
  purpose: string,
  job: (kafka: KafkaGateway, logger: Logger) => Promise<void>,
): Promise<void> {
  const settings = readSettings(process.env);
  const logger = createLogger(settings, 'warn');
  const kafka = kafkaFrom(settings, logger);
  if (!kafka) throw new Refusal([{ field: 'KAFKA_BROKERS', message: `must be set ${purpose}` }]);
  try {
    await job(kafka, logger);
  } finally {
    await kafka.stop();
  }
}
