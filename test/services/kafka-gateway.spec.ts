import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Kafka, logLevel } from 'kafkajs';
import { KafkaGateway, type IncomingMessage, type KafkaOptions } from '#kafka';
import { freePort } from '#postgres-embedded';
import { eventually, kcat, silentLogger, testBrokers } from '../support/index.js';

const gateways: KafkaGateway[] = [];
const codecs = ['gzip', 'snappy', 'lz4', 'zstd'];
let name: string;

function create(options: Partial<KafkaOptions> = {}) {
  const names = { clientId: name, groupId: name, topicPrefix: name };
  gateways.push(
    new KafkaGateway({ brokers: testBrokers().split(','), ...names, partitions: 1, logger: silentLogger, ...options }),
  );
  return gateways.at(-1)!;
}

async function open(options: Partial<KafkaOptions> = {}) {
  const gateway = create(options);
  await gateway.ensureTopics();
  return gateway;
}

async function collect(gateway: KafkaGateway) {
  const batches: (readonly IncomingMessage[])[] = [];
  await gateway.consume(async (batch) => void batches.push(batch));
  await drained(gateway);
  return batches;
}

const drained = (gateway: KafkaGateway) => eventually(async () => expect(await gateway.lag()).toBe(0));
const values = (batches: (readonly IncomingMessage[])[]) => batches.flat().map(({ value }) => String(value));
const produce = (input: string | Buffer, ...args: string[]) => kcat(['-P', '-t', `${name}.events`, ...args], input);
const read = (topic: string, format: string) =>
  kcat(['-C', '-t', topic, '-e', '-q', '-X', 'fetch.wait.max.ms=10', '-f', format]);

beforeEach(() => void (name = randomUUID()));
afterEach(() => Promise.all(gateways.splice(0).map((gateway) => gateway.stop())));

test.each(['none', ...codecs])('reads what kcat compressed with %s, in order and in chunks', async (codec) => {
  const gateway = await open();
  const lines = Array.from({ length: 12_000 }, (_, index) => `{"id":"é-${index}","type":"circuit.added"}`);
  await produce(lines.join('\n'), '-X', `compression.codec=${codec}`, '-X', 'linger.ms=100');
  expect(await gateway.lag()).toBe(12_000);
  const batches = await collect(gateway);
  expect(values(batches)).toEqual(lines);
  expect(Math.max(...batches.map((batch) => batch.length))).toBe(5_000);
});

test.each(codecs)('reads what Java compressed with %s', async (codec) => {
  // On a topic with a codec of its own, the broker compresses every batch itself.
  const admin = new Kafka({ brokers: testBrokers().split(','), logLevel: logLevel.NOTHING }).admin();
  const configEntries = [{ name: 'compression.type', value: codec }];
  await admin.connect();
  await admin.createTopics({ topics: [{ topic: `${name}.events`, configEntries }], waitForLeaders: false });
  await admin.disconnect();
  const lines = Array.from({ length: 6_000 }, () => randomUUID());
  await produce(lines.join('\n'), '-X', 'linger.ms=100');
  expect(values(await collect(create()))).toEqual(lines);
});

test('hides the messages of an aborted transaction, and the markers', async () => {
  const gateway = await open();
  const client = new Kafka({ brokers: testBrokers().split(','), logLevel: logLevel.NOTHING });
  const producer = client.producer({ transactionalId: name, maxInFlightRequests: 1 });
  await producer.connect();
  for (const end of ['abort', 'commit'] as const) {
    const transaction = await producer.transaction();
    await transaction.send({ topic: gateway.topics.events, messages: [{ value: end }] });
    await transaction[end]();
  }
  await producer.disconnect();
  await produce('plain');
  expect(values(await collect(gateway))).toEqual(['commit', 'plain']);
});

test('creates topics with the partitions and replicas asked for', async () => {
  await expect(open({ replicationFactor: 2 })).rejects.toThrow(/replication.factor/i);
  await open({ partitions: 3, replicationFactor: 1 });
  await eventually(async () => expect(String(await kcat(['-L', '-t', `${name}.ledger`]))).toContain('3 partitions'));
});

test('a failing handler gets the same batch again, and nothing is committed until it succeeds', async () => {
  const gateway = await open();
  await produce('a\nb');
  let down = true;
  const seen: string[] = [];
  await gateway.consume(async (batch) => {
    seen.push(values([batch]).join());
    if (down) throw new Error('the database is down');
  });
  await eventually(() => expect(seen.length).toBeGreaterThan(1));
  expect(gateway.health()).toEqual({ ok: false, state: 'retrying', reason: 'the database is down' });
  expect(await gateway.lag()).toBe(2);
  down = false;
  await drained(gateway);
  expect([new Set(seen), gateway.health().ok]).toEqual([new Set(['a,b']), true]);
});

test('a batch that was failing at stop goes to the next consumer', async () => {
  const gateway = await open();
  await produce('a');
  await gateway.consume(() => Promise.reject(new Error('down')));
  await eventually(() => expect(gateway.health().state).toBe('retrying'));
  await gateway.stop();
  expect(values(await collect(create()))).toEqual(['a']);
});

test('work longer than the session keeps its partition, and stop waits for it and commits', async () => {
  const gateway = await open({ sessionTimeoutMs: 2_000 });
  await produce('slow');
  const handler = jest.fn(() => sleep(3_000));
  await gateway.consume(handler);
  await eventually(() => expect(handler).toHaveBeenCalled());
  await gateway.stop();
  expect([await gateway.lag(), handler.mock.calls.length]).toEqual([0, 1]);
});

test('health shows a broker that cannot be reached', async () => {
  const gateway = create({ brokers: [`127.0.0.1:${await freePort()}`] });
  await gateway.consume(async () => undefined);
  expect(gateway.health()).toEqual({ ok: false, state: 'crashed', reason: expect.stringContaining('ECONNREFUSED') });
});

test('consumes although the first broker on the list accepts each connection and then closes it', async () => {
  // A proxy or a load balancer does this while the broker behind it is down.
  const proxy = createServer((socket) => socket.on('error', () => undefined).once('data', () => socket.end()));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  try {
    const deadBroker = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
    const gateway = await open({ brokers: [deadBroker, ...testBrokers().split(',')] });
    await produce('through');
    expect(values(await collect(gateway))).toEqual(['through']);
  } finally {
    proxy.close();
  }
});

test('sends more than one request holds, in order per key', async () => {
  const gateway = await open({ partitions: 2 });
  const messages = Array.from({ length: 3_000 }, (_, index) => ({
    key: `k${index % 5}`,
    value: `${index}`.padEnd(1_000, '.'),
  }));
  await gateway.send(gateway.topics.ledger, messages);
  const lines = String(await read(gateway.topics.ledger, '%k %s\n'))
    .trim()
    .split('\n');
  const byKey = (all: string[]) => all.toSorted((a, b) => a.slice(0, 2).localeCompare(b.slice(0, 2)));
  expect(byKey(lines)).toEqual(byKey(messages.map(({ key, value }) => `${key} ${value}`)));
});

test('a dead letter keeps bytes and headers, even at the size limit of the broker', async () => {
  const gateway = await open();
  const bytes = randomBytes(1_048_400);
  await gateway.send(gateway.topics.events, [{ key: 'k', value: bytes, headers: { a: ['1', '2'] } }]);
  await produce('t:', '-K:', '-Z', '-H', 'empty', '-H', 'constructor=x');
  await gateway.deadLetter((await collect(gateway)).flat().map((message) => ({ message, reason: 'not JSON' })));
  const source = `dlq-reason=not JSON,dlq-source-topic=${name}.events,dlq-source-partition=0,dlq-source-offset`;
  expect(String(await read(gateway.topics.deadLetters, '%k %S %h\n'))).toBe(
    `k 1048400 a=1,a=2,${source}=0\nt -1 empty=,constructor=x,${source}=1\n`,
  );
  expect((await read(gateway.topics.deadLetters, '%s')).equals(bytes)).toBe(true);
});

test('a dead letter too large for its topic goes in parts that join into the message', async () => {
  const gateway = await open();
  const value = randomBytes(3_000_000);
  const message = { topic: 't', partition: 0, offset: '7', key: null, value, headers: {}, rawHeaders: [] };
  await gateway.deadLetter([{ message, reason: 'big' }]);
  const joined = JSON.parse(String(await read(gateway.topics.deadLetters, '%s')));
  expect(joined).toEqual({ key: null, value: value.toString('base64'), headers: [] });
});
