import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompressionTypes, type Message } from 'kafkajs';
import { LIMITS } from '#contract';
import { MAX_BATCH_HEADERS, MAX_BATCH_MESSAGES, MAX_DECOMPRESSED_BYTES } from '#kafka';
import { startIntake, type Intake } from '../support/kafka-service.js';
import { sampleEvents } from '../support/sample-events.js';
import { toNdjson } from '../support/termledger.js';

const folder = mkdtempSync(join(tmpdir(), 'termledger-batch-'));
const good = (account: string) => JSON.stringify(sampleEvents(account).enrolled);
const options = (...all: string[]) => all.flatMap((one) => ['-X', one]);
const ROOMY = options('message.max.bytes=99000000', 'batch.size=99000000', 'queue.buffering.max.messages=999000');
const inBatchesOf = (count: number) => [...ROOMY, ...options(`batch.num.messages=${count}`, 'linger.ms=9000')];
let intake: Intake;

/** kcat sends each file as one message. */
function fileOf(content: Buffer | string) {
  const path = join(folder, randomBytes(4).toString('hex'));
  writeFileSync(path, content);
  return path;
}

async function sendBatch(messages: Message[], compression = CompressionTypes.None) {
  const producer = intake.client.producer();
  await producer.connect();
  await producer.send({ topic: intake.gateway.topics.events, messages, compression });
  await producer.disconnect();
}

async function reasonsOnceMovedOn() {
  const account = randomBytes(4).toString('hex');
  await intake.produce(good(account));
  await intake.drained();
  expect(await intake.storedIds(account)).toEqual(['e1']);
  return intake.newReasons();
}

beforeAll(async () => {
  // Snappy compresses so little that a batch which unpacks past our limit fits only a topic with a raised size limit.
  const eventsTopic = { numPartitions: 1, configEntries: [{ name: 'max.message.bytes', value: '8000000' }] };
  const settings = { NODE_OPTIONS: '--max-old-space-size=256', TERMLEDGER_KAFKA_ROLE: 'provisioning' };
  intake = await startIntake(settings, { eventsTopic });
});
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await intake.stop();
});

test('one bad message neither aborts nor blocks its batch', async () => {
  const { enrolled, oregon, washington } = sampleEvents('mixed');
  const values = [
    JSON.stringify(enrolled),
    JSON.stringify({ ...oregon, id: 'a\0b' }),
    JSON.stringify({ ...oregon, circuitId: '\ud800' }),
    Buffer.from(JSON.stringify({ ...oregon, circuitId: 'é' }), 'latin1'),
    null,
    '',
    '\0',
    JSON.stringify({ ...oregon, meta: { note: '\0\ud800' } }),
    JSON.stringify(washington),
  ];
  await sendBatch(values.map((value) => ({ value })));
  expect(await reasonsOnceMovedOn()).toEqual(
    [/^id: /, /^circuitId: /, /not valid UTF-8/, /tombstone/, /empty|JSON/, /JSON/].map(expect.stringMatching),
  );
  expect(await intake.storedIds('mixed')).toEqual(['e1', 'e2', 'e3']);
});

test('messages that are read while earlier ones are stored are taken or refused once each', async () => {
  const lines = Array.from({ length: 10_500 }, (_, at) =>
    at % 5_000 === 7 ? `bad ${at}` : JSON.stringify({ ...JSON.parse(good('ahead')), id: `e${at}` }),
  );
  await intake.produce(`${lines.join('\n')}\n`, '-z', 'zstd', ...inBatchesOf(lines.length));
  expect(await reasonsOnceMovedOn()).toEqual([7, 5_007, 10_007].map((at) => expect.stringContaining(`bad ${at}`)));
  expect(await intake.storedIds('ahead')).toHaveLength(lines.length - 3);
});

test('the role provisioning dead-letters rates and takes the rest', async () => {
  const rates = [{ plan: 'month-to-month', service: 'ds1', element: 'channel-termination', zone: 1, monthly: '1.00' }];
  const publication = { id: 'r', type: 'rates.published', accountId: 'role', effectiveOn: '2025-01-01', rates };
  await intake.produce(toNdjson([publication, sampleEvents('role').enrolled]));
  expect(await reasonsOnceMovedOn()).toEqual([expect.stringContaining('needs the role finance or admin')]);
  expect(await intake.storedIds('role')).toEqual(['e1']);
});

describe('with 256 MB of heap', () => {
  test('a message at the size limit is stored, and one a byte longer is a dead letter', async () => {
    const files = [0, 1].map((over) => fileOf(good(`over-${over}`).padEnd(LIMITS.eventBytes + over)));
    await intake.produce('', '-z', 'zstd', ...inBatchesOf(2), ...files);
    expect(await reasonsOnceMovedOn()).toEqual([expect.stringContaining(`the limit is ${LIMITS.eventBytes}`)]);
    expect([await intake.storedIds('over-0'), await intake.storedIds('over-1')]).toEqual([['e1'], []]);
  });

  test.each(['gzip', 'snappy', 'lz4', 'zstd'])(
    'a %s batch that unpacks past the limit is one dead letter',
    async (codec) => {
      const half = fileOf(Buffer.alloc(MAX_DECOMPRESSED_BYTES / 2 + 1));
      await intake.produce('', '-z', codec, ...inBatchesOf(2), half, half);
      expect(await reasonsOnceMovedOn()).toEqual([
        expect.stringMatching(`batch \\(${codec}\\).* within the limit of ${MAX_DECOMPRESSED_BYTES} bytes`),
      ]);
    },
  );

  test.each(['none', 'gzip'])('a batch of 300,000 tiny messages (%s) is one dead letter', async (codec) => {
    await intake.produce('1\n'.repeat(300_000), '-X', `compression.codec=${codec}`, ...inBatchesOf(300_000));
    expect(await reasonsOnceMovedOn()).toEqual([
      expect.stringContaining(`300000 messages; the limit is ${MAX_BATCH_MESSAGES}`),
    ]);
  });

  test('a message with too many headers is one dead letter', async () => {
    await sendBatch(
      [{ value: good('headers'), headers: { h: Array(MAX_BATCH_HEADERS + 1).fill('') } }],
      CompressionTypes.GZIP,
    );
    expect(await reasonsOnceMovedOn()).toEqual([expect.stringContaining(`limit of ${MAX_BATCH_HEADERS} headers`)]);
  });

  test('full batches are read whole, though one fetch cannot unpack them all', async () => {
    const lines = [1, 2].map(
      (batch) => `${good('full')}\n`.repeat(MAX_BATCH_MESSAGES - 1) + `${good(`last-${batch}`)}\n`,
    );
    await intake.produce(lines.join(''), '-z', 'zstd', ...inBatchesOf(MAX_BATCH_MESSAGES));
    expect(await reasonsOnceMovedOn()).toEqual([]);
    expect(await Promise.all(['full', 'last-1', 'last-2'].map(intake.storedIds))).toEqual([['e1'], ['e1'], ['e1']]);
  });
});
