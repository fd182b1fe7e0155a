import { gzipSync } from 'node:zlib';
import fetchResponse from 'kafkajs/src/protocol/requests/fetch/v11/response.js';
import { boundFetches } from './fetch-response.js';
import { MAX_BATCH_MESSAGES, MAX_DECODING_MS, MAX_DECOMPRESSED_BYTES } from './limits.js';
import type { FetchedRecord } from './record-batch.js';

/** The shortest record: no key, value or headers, at the first offset of its batch. */
const RECORD = Buffer.from([12, 0, 0, 0, 1, 1, 0]);
const TRANSACTIONAL = 0x10;
const CONTROL = 0x20;

function batch(offset: number, { count = 1, padding = 0, codec = 1, magic = 2, span = 1, record = RECORD } = {}) {
  const content = gzipSync(Buffer.alloc(record.length * count + padding, record));
  const head = Buffer.alloc(61);
  head.writeBigInt64BE(BigInt(offset));
  head.writeInt32BE(49 + content.length, 8);
  head.writeInt8(magic, 16);
  head.writeInt16BE(codec, 21);
  head.writeInt32BE(span - 1, 23);
  head.writeInt32BE(count, 57);
  return Buffer.concat([head, content]);
}

function sentBy(producerId: number, bytes: Buffer, attributes = TRANSACTIONAL) {
  bytes.writeInt16BE(bytes.readInt16BE(21) | attributes, 21);
  bytes.writeBigInt64BE(BigInt(producerId), 43);
  return bytes;
}

const keyed = (offset: number, type: number) =>
  batch(offset, { record: Buffer.from([20, 0, 0, 0, 8, 0, 0, 0, type, 1, 0]) });
const abort = (producerId: number, offset: number) => sentBy(producerId, keyed(offset, 0), TRANSACTIONAL | CONTROL);
const commit = (producerId: number, offset: number) => sentBy(producerId, keyed(offset, 1), TRANSACTIONAL | CONTROL);

/** Decodes a response of one topic with one partition. */
async function fetchedWith(aborted: [producerId: number, firstOffset: number][], ...batches: Buffer[]) {
  const records = Buffer.concat(batches);
  const head = Buffer.alloc(62 + 16 * aborted.length);
  head.writeInt32BE(1, 10);
  head.writeInt32BE(1, 16);
  head.writeInt32BE(aborted.length, 50);
  aborted.flat().forEach((field, index) => head.writeBigInt64BE(BigInt(field), 54 + 8 * index));
  head.writeInt32BE(records.length, head.length - 4);
  boundFetches();
  const decoded = await fetchResponse.decode(Buffer.concat([head, records]));
  return (decoded as { responses: [{ partitions: [{ messages: FetchedRecord[] }] }] }).responses[0].partitions[0]
    .messages;
}

const fetched = (...batches: Buffer[]) => fetchedWith([], ...batches);
const offsets = (messages: FetchedRecord[]) => [...new Set(messages.map(({ offset }) => offset))];
/** The offsets, with those of placeholders in brackets. */
const outline = (messages: FetchedRecord[]) =>
  messages.map(({ offset, isHidden }) => (isHidden ? `(${offset})` : offset)).join(' ');

/** Fakes the clock, so that it advances by `stepMs` each time it is read. */
function setClockStep(stepMs: number) {
  let now = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => (now += stepMs));
}

beforeEach(() => setClockStep(0));
afterEach(() => jest.restoreAllMocks());

test.each([{ count: MAX_BATCH_MESSAGES / 2 }, { padding: MAX_DECOMPRESSED_BYTES / 2 }])(
  'unpacking stops once the limit of one batch is reached: %j',
  async (half) => {
    expect(offsets(await fetched(batch(0, half), batch(1, half), batch(2)))).toEqual(['0', '1']);
  },
);

test('a fetch that is out of time ends early, but never before its first batch', async () => {
  setClockStep(MAX_DECODING_MS);
  expect(outline(await fetched(batch(0), batch(1)))).toBe('0');
});

test('other work runs while a slow fetch is decoded', async () => {
  setClockStep(20);
  const order: string[] = [];
  setImmediate(() => order.push('other work'));
  order.push(outline(await fetched(batch(0), batch(1))));
  expect(order).toEqual(['other work', '0 1']);
});

test('a batch that was cut off is left for the next fetch', async () => {
  expect(offsets(await fetched(batch(0), batch(1).subarray(0, -1)))).toEqual(['0']);
});

test.each([
  [{ codec: 7 }, 'codec is not known'],
  [{ codec: 4 }, 'does not decompress'],
  [{ magic: 1 }, 'older than Kafka 0.11'],
])('a batch with %j comes whole, with the cause', async (fault, cause) => {
  const value = batch(5, fault);
  expect(await fetched(value)).toMatchObject([{ offset: '5', value, unreadable: expect.stringContaining(cause) }]);
});

test('a placeholder marks the end of a batch that compaction emptied or cut short', async () => {
  expect(outline(await fetched(batch(0, { count: 0, span: 3, codec: 4 }), batch(3, { span: 4 })))).toBe('(2) 3 (6)');
});

describe('aborted transactions', () => {
  test('are hidden in whatever order they are listed, and the next of the same producer is not', async () => {
    const log = [sentBy(7, batch(0)), sentBy(8, batch(1)), abort(8, 2), sentBy(8, batch(3)), abort(7, 4), commit(8, 5)];
    const listed: [number, number][] = [
      [8, 1],
      [7, 0],
    ];
    expect(outline(await fetchedWith(listed, ...log))).toBe('(0) (1) (2) 3 (4) (5)');
  });

  test('do not end at a message with the key of an abort marker', async () => {
    expect(outline(await fetchedWith([[7, 0]], sentBy(7, keyed(0, 0)), sentBy(7, batch(1))))).toBe('(0) (1)');
  });

  test('do not hide what their producer committed before', async () => {
    const log = [sentBy(7, batch(0)), commit(7, 1), sentBy(7, batch(2))];
    expect(outline(await fetchedWith([[7, 2]], ...log))).toBe('0 (1) (2)');
  });

  test.each([{ codec: 7 }, { codec: 4 }, { count: MAX_BATCH_MESSAGES + 1 }])(
    'are not unpacked, so a batch with %j is no dead letter',
    async (fault) => {
      const log = [sentBy(7, batch(0, { ...fault, span: 5 })), batch(5)];
      expect(outline(await fetchedWith([[7, 0]], ...log))).toBe('(4) 5');
    },
  );
});
