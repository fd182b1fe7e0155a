import fc from 'fast-check';
import Record from 'kafkajs/src/protocol/recordBatch/record/v0/index.js';
import { RecordBatch } from 'kafkajs/src/protocol/recordBatch/v0/index.js';
import { packBatch } from './pack-batch.js';
import { readBatch } from './record-batch.js';
import type { OutgoingMessage } from './types.js';

const TIME = 1_600_000_000_000;

async function packedByKafkajs(messages: OutgoingMessage[]): Promise<Buffer> {
  const batch = await RecordBatch({
    records: messages.map((message, offsetDelta) => Record({ ...message, offsetDelta })),
    lastOffsetDelta: messages.length - 1,
    firstTimestamp: TIME,
    maxTimestamp: TIME,
    partitionLeaderEpoch: -1,
    producerEpoch: -1,
    firstSequence: -1,
  });
  return batch.buffer;
}

// A length takes another byte at 64, at 8,192 and at 1,048,576.
const length = fc.constantFrom(0, 1, 21, 22, 55, 63, 64, 65, 2_730, 8_180, 8_191, 8_192);
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.tuple(fc.constantFrom('a', 'é', '€', '😀'), length).map(([unit, count]) => unit.repeat(count)),
);
const content = fc.oneof(
  text,
  text.map((one) => Buffer.from(one)),
);
const message = fc.record(
  {
    key: fc.option(content),
    value: fc.option(content),
    headers: fc.dictionary(text, fc.oneof(content, fc.array(content, { maxLength: 3 })), { maxKeys: 3 }),
  },
  { requiredKeys: ['key', 'value'] },
);

test('a batch has the very bytes that kafkajs gives it', () =>
  fc.assert(
    fc.asyncProperty(fc.array(message, { minLength: 1, maxLength: 5 }), async (messages) => {
      const { bytes } = await packBatch(messages, 'none', TIME);
      expect(bytes.equals(await packedByKafkajs(messages))).toBe(true);
    }),
    { numRuns: 300 },
  ));

test('so has one of many messages, with a long one among them', async () => {
  const messages = Array.from({ length: 9_000 }, (_, at) => ({ key: null, value: 'x'.repeat(at === 7 ? 2 ** 20 : 3) }));
  expect((await packBatch(messages, 'none', TIME)).bytes.equals(await packedByKafkajs(messages))).toBe(true);
});

test('a compressed batch is smaller, and holds the same records', async () => {
  const messages = Array.from({ length: 500 }, (_, at) => ({ key: 'k', value: `entry ${at}`, headers: { a: 'b' } }));
  const [plain, packed] = [await packBatch(messages, 'none'), await packBatch(messages, 'gzip')];
  const read = (bytes: Buffer) => readBatch(bytes, { bytes: 0, messages: 0, headers: 0 });
  expect(packed.bytes.length).toBeLessThan(plain.bytes.length / 2);
  expect(read(packed.bytes)).toEqual(read(plain.bytes));
  expect(read(packed.bytes).map(({ value }) => String(value))).toEqual(messages.map(({ value }) => value));
});
