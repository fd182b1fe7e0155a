import { readSettings } from './settings.js';

test('unset and empty settings take their defaults', () => {
  expect(readSettings({ PORT: '', KAFKA_BROKERS: 'a:9092, b.example:9093', TERMLEDGER_AUTO_CLOSE_DAYS: '0' })).toEqual({
    HOST: '127.0.0.1',
    PORT: 3000,
    KAFKA_BROKERS: ['a:9092', 'b.example:9093'],
    TERMLEDGER_AUTO_CLOSE_DAYS: 0,
    TERMLEDGER_CLIENT_TIMEOUT_MS: 60_000,
    TERMLEDGER_DATA_DIR: '.termledger',
    TERMLEDGER_KAFKA_TOPIC_PREFIX: 'termledger',
    TERMLEDGER_THREADS: 4,
    TERMLEDGER_THREAD_QUEUE: 64,
    TERMLEDGER_TIMEZONE: 'UTC',
  });
});

test.each([
  ['PORT', '65536'],
  ['HOST', 'http://localhost'],
  ['KAFKA_BROKERS', 'localhost'],
  ['TERMLEDGER_AUTO_CLOSE_DAYS', '-1'],
  ['TERMLEDGER_CLIENT_TIMEOUT_MS', '0'],
  ['TERMLEDGER_TIMEZONE', 'Pacific'],
  ['TERMLEDGER_LOG_LEVEL', 'loud'],
  ['TERMLEDGER_KAFKA_TOPIC_PREFIX', 'a b'],
  ['TERMLEDGER_KAFKA_ROLE', 'auditor'],
  ['TERMLEDGER_KAFKA_PARTITIONS', '0'],
  ['TERMLEDGER_KAFKA_SESSION_TIMEOUT_MS', '999'],
  ['TERMLEDGER_KAFKA_TLS', 'yes'],
])('%s=%s is refused by name', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name}: must .*; found "${value}"$`));
});

test('all bad settings are listed, and secrets are not repeated', () => {
  const read = () => readSettings({ DATABASE_URL: 'mysql://u:hunter2@h/d', TERMLEDGER_ADMIN_KEY: 'hunter2 x' });
  expect(read).toThrow(/^DATABASE_URL: .*\nTERMLEDGER_ADMIN_KEY: /);
  expect(read).not.toThrow('hunter2');
});

test.each([
  [
    { TERMLEDGER_KAFKA_SASL_PASSWORD: 'hunter2' },
    /^\w+_MECHANISM: must be set with \w+\n\w+_USERNAME: must be set with \w+$/,
  ],
  [{ TERMLEDGER_KAFKA_TLS_CERT_FILE: 'a.pem' }, /^TERMLEDGER_KAFKA_TLS_KEY_FILE: must be set with/],
  [
    { TERMLEDGER_KAFKA_TLS_CA_FILE: 'a.pem', TERMLEDGER_KAFKA_TLS: 'false' },
    /^TERMLEDGER_KAFKA_TLS: must not be false/,
  ],
])('half a secure setup is refused: %j', (environment, message) => {
  expect(() => readSettings(environment)).toThrow(message);
});
