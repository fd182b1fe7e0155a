// These tests write with Kafka's own Java client, and take what its consumer reads as the reference for ours.
import { createHash, randomUUID } from 'node:crypto';
import { Kafka, logLevel } from 'kafkajs';
import { KafkaGateway, MAX_DECOMPRESSED_BYTES } from '#kafka';
import { boundFetches } from '../../libs/kafka/src/fetch-response.js';
import type { FetchedRecord } from '../../libs/kafka/src/record-batch.js';
import { eventually, silentLogger, testBrokers } from '../support/index.js';
import { JavaClient, type JavaMessage, type TransactionalProducer } from '../support/java-client.js';

const KEY_OF_AN_ABORT_MARKER = Buffer.alloc(4);
const brokers = testBrokers().split(',');
const kafka = new Kafka({ brokers, logLevel: logLevel.NOTHING });
let java: JavaClient;
let gateway: KafkaGateway;
let topic: string;

const lineOf = ({ offset, value }: { offset: string | number; value: Buffer | null }) => `${offset} ${String(value)}`;
const seenByJava = async () => (await java.readCommitted(topic)).map(lineOf);

async function send(producer: Pick<TransactionalProducer, 'send' | 'flush'>, ...messages: JavaMessage[]) {
  await producer.send(topic, messages);
  await producer.flush();
}

/**
 * Sends a last message and waits until Java's consumer sees it. A broker writes a transaction's marker only after it
 * has answered, so this shows that every marker is in place.
 */
async function sendLastMessage(): Promise<string[]> {
  await send(await java.plain(), { value: 'last' });
  return eventually(async () => {
    const lines = await seenByJava();
    expect(lines.at(-1)).toMatch(/ last$/);
    return lines;
  });
}

async function seenByGateway(): Promise<string[]> {
  const lines = new Set<string>();
  await gateway.consume((messages) => Promise.resolve(messages.forEach((message) => lines.add(lineOf(message)))));
  await eventually(async () => expect(await gateway.lag()).toBe(0));
  return [...lines];
}

/** What kafkajs hands over from `offset` to the last message, in fetches of `maxBytes`. */
async function seenFrom(offset: number, maxBytes: number): Promise<string[]> {
  boundFetches();
  const consumer = kafka.consumer({ groupId: randomUUID(), maxBytesPerPartition: maxBytes, maxWaitTimeInMs: 10 });
  const lines: string[] = [];
  try {
    await consumer.subscribe({ topics: [topic] });
    await consumer.run({
      autoCommit: false,
      eachBatch: ({ batch }) => {
        const records = batch.messages as unknown as FetchedRecord[];
        lines.push(...records.filter(({ isHidden }) => !isHidden).map(lineOf));
        return Promise.resolve();
      },
    });
    consumer.seek({ topic, partition: 0, offset: String(offset) });
    await eventually(() => expect(lines.at(-1)).toMatch(/ last$/));
  } finally {
    await consumer.disconnect();
  }
  return lines;
}

/** Runs three producers whose transactions overlap and end in every order. Each run makes the same choices. */
async function overlapTransactions(): Promise<void> {
  const producers = await Promise.all(['a', 'b', 'c'].map((id) => java.transactional(`${topic}-${id}`)));
  const outside = await java.plain();
  const outcomes = new Map<TransactionalProducer, 'abort' | 'commit'>();
  for (let step = 0; step < 90; step++) {
    const [who = 0, what = 0, how = 0] = createHash('sha256').update(String(step)).digest();
    const producer = producers[who % producers.length]!;
    if (!outcomes.has(producer)) {
      await producer.begin();
      outcomes.set(producer, how % 3 === 0 ? 'commit' : 'abort');
    }
    const outcome = outcomes.get(producer)!;
    await send(producer, { key: what % 2 ? KEY_OF_AN_ABORT_MARKER : 'key', value: outcome }, { value: outcome });
    if (what % 7 === 0) await send(outside, { key: KEY_OF_AN_ABORT_MARKER, value: 'outside' });
    if (what % 3 > 0) continue;
    await producer[outcome]();
    outcomes.delete(producer);
  }
  for (const [producer, outcome] of outcomes) await producer[outcome]();
}

beforeAll(async () => void (java = await JavaClient.start(testBrokers())));
afterAll(() => java.stop());

beforeEach(async () => {
  const name = randomUUID();
  const names = { clientId: name, groupId: name, topicPrefix: name };
  gateway = new KafkaGateway({ brokers, ...names, partitions: 1, logger: silentLogger });
  await gateway.ensureTopics();
  topic = gateway.topics.events;
});
afterEach(() => gateway.stop());

test('of overlapping transactions we see what Java sees, wherever a fetch starts or is cut off', async () => {
  await overlapTransactions();
  const expected = await sendLastMessage();
  expect(new Set(expected.map((line) => line.split(' ')[1]))).toEqual(new Set(['commit', 'outside', 'last']));
  expect((await java.readUncommitted(topic)).filter(({ value }) => String(value) === 'abort')).not.toEqual([]);

  expect(await seenByGateway()).toEqual(expected);
  // A fetch of one byte brings one batch at a time, and a fetch of 500 bytes ends in the middle of a batch.
  for (const [offset, maxBytes] of [
    [0, 1],
    [1, 500],
    [58, 500],
    [59, 100_000],
    [131, 100_000],
  ] as const) {
    expect(await seenFrom(offset, maxBytes)).toEqual(expected.filter((line) => parseInt(line) >= offset));
  }
});

test('an aborted batch that is past a limit is passed over, and is no dead letter', async () => {
  const roomy = 2 * MAX_DECOMPRESSED_BYTES;
  const settings = { 'compression.type': 'zstd', 'max.request.size': roomy, 'buffer.memory': roomy };
  const producer = await java.transactional(topic, settings);
  await producer.begin();
  await send(producer, { value: Buffer.alloc(MAX_DECOMPRESSED_BYTES + 1) });
  await producer.abort();
  const expected = await sendLastMessage();
  expect(expected).toEqual(['2 last']);
  expect(await seenByGateway()).toEqual(expected);
});

test('the offset is committed past an aborted transaction at the end of a partition', async () => {
  const producer = await java.transactional(topic);
  await producer.begin();
  await send(producer, { value: 'abort' });
  await producer.abort();
  expect(await seenByGateway()).toEqual([]);
  const admin = kafka.admin();
  try {
    await eventually(async () => {
      const [committed] = await admin.fetchOffsets({ groupId: topic.replace('.events', ''), topics: [topic] });
      expect(committed?.partitions).toMatchObject([{ offset: '2' }]);
    });
  } finally {
    await admin.disconnect();
  }
});

test('batches of one message are read in every codec, small or large, and however well they shrink', async () => {
  const noise = (count: number) => Array.from({ length: count }, () => randomUUID()).join();
  const values = ['', 'x', noise(1), noise(30).repeat(3), 'ab'.repeat(200_000), noise(5_000).repeat(2)];
  const zstdLevels = [1, 3, 9, 19].map((level) => ({ codec: 'zstd', level }) as const);
  const ways = [{ codec: 'gzip' }, { codec: 'snappy' }, { codec: 'lz4' }, ...zstdLevels] as const;
  for (const way of ways) {
    await send(await java.plain({ ...way, oneMessagePerBatch: true }), ...values.map((value) => ({ value })));
  }
  const sent = ways.flatMap(() => values).map((value, offset) => `${offset} ${value}`);
  const digest = (line: string) => createHash('sha256').update(line).digest('hex');
  expect((await seenByGateway()).map(digest)).toEqual(sent.map(digest));
});
