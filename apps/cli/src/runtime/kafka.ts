import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Logger } from 'pino';
import { Refusal } from '#contract';
import { KafkaGateway, type KafkaOptions } from '#kafka';
import type { Settings } from '#settings';

type FileSetting = Extract<keyof Settings, `TERMLEDGER_KAFKA_TLS_${string}_FILE`>;

/** Neither the content nor the path is repeated: a key pasted in place of its path must not reach a log. */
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

/** Undefined if no broker is set. */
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
