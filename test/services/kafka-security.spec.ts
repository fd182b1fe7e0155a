import { readFileSync } from 'node:fs';
import type { KafkaGateway } from '#kafka';
import { readSettings } from '#settings';
import { kafkaFrom } from '../../apps/cli/src/runtime/kafka.js';
import { eventually, silentLogger } from '../support/index.js';
import { startSecureKafka } from '../support/kafka-secure.js';
import { startIntake, untilKafkaIs } from '../support/kafka-service.js';
import { sampleEvents } from '../support/sample-events.js';
import { startService, toNdjson } from '../support/termledger.js';

type Environment = Record<string, string>;

const MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'];
const WRONG_PASSWORD = 'not-the-password';
let broker: Awaited<ReturnType<typeof startSecureKafka>>;

const tls = (listener: 'TLS' | 'MUTUAL' | 'SASL' = 'TLS', ca = 'ca') => ({
  KAFKA_BROKERS: broker.address(listener),
  TERMLEDGER_KAFKA_TLS_CA_FILE: broker.file(`${ca}.crt`),
});
const mutual = (name = 'client', key = name) => ({
  ...tls('MUTUAL'),
  TERMLEDGER_KAFKA_TLS_CERT_FILE: broker.file(`${name}.crt`),
  TERMLEDGER_KAFKA_TLS_KEY_FILE: broker.file(`${key}.key`),
});
const sasl = (mechanism: string, password = broker.password) => ({
  ...tls('SASL'),
  TERMLEDGER_KAFKA_SASL_MECHANISM: mechanism,
  TERMLEDGER_KAFKA_SASL_USERNAME: broker.username,
  TERMLEDGER_KAFKA_SASL_PASSWORD: password,
});
const gatewayFor = (environment: Environment): KafkaGateway =>
  kafkaFrom(readSettings(environment), silentLogger as any)!;

beforeAll(async () => void (broker = await startSecureKafka()), 180_000);
afterAll(() => broker.stop());

test.concurrent.each<[string, () => Environment]>([
  ['tls', tls],
  ['client-certificate', mutual],
  ...MECHANISMS.map((mechanism): [string, () => Environment] => [mechanism, () => sasl(mechanism)]),
])('a message goes out and comes back with %s', async (name, environment) => {
  const gateway = gatewayFor({ ...environment(), TERMLEDGER_KAFKA_TOPIC_PREFIX: name });
  try {
    const received = new Promise((resolve) => void gateway.consume(async ([first]) => resolve(String(first?.value))));
    await eventually(() => gateway.send(gateway.topics.events, [{ key: null, value: name }]));
    expect(await received).toBe(name);
  } finally {
    await gateway.stop();
  }
});

test.concurrent.each<[string, () => Environment, RegExp]>([
  ['a broker of another authority', () => tls('TLS', 'stranger'), /unable to verify/],
  [
    'a broker of no public authority',
    () => ({ KAFKA_BROKERS: broker.address('TLS'), TERMLEDGER_KAFKA_TLS: 'true' }),
    /unable to verify/,
  ],
  [
    'a certificate for another name',
    () => ({ ...tls(), KAFKA_BROKERS: broker.address('TLS').replace('127.0.0.1', 'localhost') }),
    /does not match/,
  ],
  ['no client certificate', () => tls('MUTUAL'), /certificate|Closed connection/],
  ['an untrusted client certificate', () => mutual('stranger'), /certificate|Closed connection/],
  ...MECHANISMS.map((mechanism): [string, () => Environment, RegExp] => [
    `a wrong password for ${mechanism}`,
    () => sasl(mechanism, WRONG_PASSWORD),
    /authentication failed/,
  ]),
])('there is no connection with %s', async (_, environment, cause) => {
  const attempt = gatewayFor(environment()).ensureTopics();
  await expect(attempt).rejects.toThrow(cause);
  await expect(attempt).rejects.not.toThrow(WRONG_PASSWORD);
});

test('a bad file is refused by the name of its setting, and a pasted key is not repeated', () => {
  const key = readFileSync(broker.file('client.key'), 'utf8');
  expect(() => gatewayFor({ ...mutual(), TERMLEDGER_KAFKA_TLS_KEY_FILE: key })).toThrow(
    /^TERMLEDGER_KAFKA_TLS_KEY_FILE: must name a readable file with an unencrypted PEM private key \(\w+\)$/,
  );
  expect(() => gatewayFor({ ...tls(), TERMLEDGER_KAFKA_TLS_CA_FILE: broker.file('ca.key') })).toThrow(/CA_FILE: must/);
  expect(() => gatewayFor(mutual('client', 'stranger'))).toThrow('is not the key of the certificate');
});

test('with a wrong password the service is not ready, and says why without it', async () => {
  const service = await startService({ ...sasl('plain', WRONG_PASSWORD), TERMLEDGER_LOG_LEVEL: 'debug' });
  await untilKafkaIs('crashed', service).finally(() => service.stop());
  expect(service.output.stderr).toContain('authentication failed');
  expect(service.output.stderr).not.toContain(WRONG_PASSWORD);
});

// This test must come last, because it stops the broker.
test('the service takes events over SASL and TLS, logs no password, and names Kafka when it goes down', async () => {
  const settings = { ...sasl('scram-sha-512'), TERMLEDGER_LOG_LEVEL: 'debug' };
  const intake = await startIntake(settings, { brokers: broker.address('PLAINTEXT') });
  try {
    await intake.produce(toNdjson([sampleEvents('a').enrolled]));
    await intake.drained();
    expect(await intake.storedIds('a')).toEqual(['e1']);
    await broker.stop();
    await untilKafkaIs('crashed', intake.service);
    expect(await intake.service.request('/readyz')).toMatchObject({
      status: 503,
      body: { detail: 'Not ready: kafka.', dependencies: { database: 'up' } },
    });
    expect(intake.service.output.stderr).not.toContain(broker.password);
  } finally {
    await intake.service.stop('SIGKILL');
  }
});
