import { gzipSync } from 'node:zlib';
import fetchResponse from 'kafkajs/src/protocol/requests/fetch/v11/response.js';
import { boundFetches } from './fetch-response.js';
import { MAX_BATCH_MESSAGES, MAX_DECOMPRESSED_BYTES } from './limits.js';

/** The shortest record: no key, value or headers, at the first offset of its batch. */
const RECORD = Buffer.from([12, 0, 0, 0, 1, 1, 0]);

function batch(offset: number, { count = 1, padding = 0, codec = 1, magic = 2 } = {}) {
  const content = gzipSync(Buffer.alloc(RECORD.length * count + padding, RECORD));
  const head = Buffer.alloc(61);
  head.writeBigInt64BE(BigInt(offset));
  head.writeInt32BE(49 + content.length, 8);
  head.writeInt8(magic, 16);
  head.writeInt16BE(codec, 21);
  head.writeInt32BE(count, 57);
  return Buffer.concat([head, content]);
}

/** Decodes a response of one topic with one partition. */
async function fetched(...batches: Buffer[]): Promise<any[]> {
  const records = Buffer.concat(batches);
  const head = Buffer.alloc(62);
  head.writeInt32BE(1, 10);
  head.writeInt32BE(1, 16);
  head.writeInt32BE(records.length, 58);
  boundFetches();
  return ((await fetchResponse.decode(Buffer.concat([head, records]))) as any).responses[0].partitions[0].messages;
}

const offsets = (messages: any[]) => [...new Set(messages.map(({ offset }) => offset))];

test.each([{ count: MAX_BATCH_MESSAGES / 2 }, { padding: MAX_DECOMPRESSED_BYTES / 2 }])(
  'unpacking stops once the limit of one batch is reached: %j',
  async (half) => {
    expect(offsets(await fetched(batch(0, half), batch(1, half), batch(2)))).toEqual(['0', '1']);
  },
);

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
