import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import { Decompress as ZstdStream } from 'fzstd';
import kafkajs from 'kafkajs';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import { reasonOf } from './failures.js';
import { standInRecords } from './unreadable-batch.js';

const { CompressionCodecs, CompressionTypes } = kafkajs;

/** The most that one compressed batch may hold. Producers default to 1 MB or less. */
export const MAX_DECOMPRESSED_BYTES = 32 * 1024 * 1024;

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

function checkSize(bytes: number): void {
  if (bytes > MAX_DECOMPRESSED_BYTES) throw new RangeError('the content is too large');
}

function readGzip(input: Buffer): Buffer {
  return gunzipSync(input, { maxOutputLength: MAX_DECOMPRESSED_BYTES });
}

/** librdkafka writes one raw block; Java writes a header and then blocks, each after its length. */
function readSnappy(input: Buffer): Buffer {
  if (!input.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) {
    return snappy.uncompress(input, MAX_DECOMPRESSED_BYTES);
  }
  const blocks: Buffer[] = [];
  let roomBytes = MAX_DECOMPRESSED_BYTES;
  for (let start = XERIAL_HEADER_BYTES; start < input.length;) {
    const end = start + 4 + input.readUInt32BE(start);
    const block = snappy.uncompress(input.subarray(start + 4, end), roomBytes);
    blocks.push(block);
    roomBytes -= block.length;
    start = end;
  }
  return Buffer.concat(blocks);
}

function readLz4(input: Buffer): Buffer {
  const output = Buffer.alloc(Math.min(lz4.decompressBound(input), MAX_DECOMPRESSED_BYTES));
  const bytes = lz4.decompressFrame(input, output);
  checkSize(bytes);
  // A copy, so that a small batch does not keep a whole block alive.
  return Buffer.from(output.subarray(0, bytes));
}

function readZstd(input: Buffer): Buffer {
  const blocks: Uint8Array[] = [];
  let bytes = 0;
  new ZstdStream((block) => {
    bytes += block.length;
    checkSize(bytes);
    blocks.push(block);
  }).push(input, true);
  return Buffer.concat(blocks);
}

function decompressor(codec: string, read: (input: Buffer) => Buffer): (input: Buffer) => Buffer {
  return (input) => {
    try {
      return read(input);
    } catch (error) {
      const limit = `${MAX_DECOMPRESSED_BYTES} bytes`;
      return standInRecords(
        input,
        `a ${codec} batch could not be read within the limit of ${limit}: ${reasonOf(error)}`,
      );
    }
  };
}

/** kafkajs keeps one table of codecs for the whole process. Only gzip is ever written. */
export function registerCodecs(): void {
  const codecs = {
    [CompressionTypes.GZIP]: {
      decompress: decompressor('gzip', readGzip),
      compress: ({ buffer }: { buffer: Buffer }): Promise<Buffer> => promisify(gzip)(buffer),
    },
    [CompressionTypes.Snappy]: { decompress: decompressor('snappy', readSnappy) },
    [CompressionTypes.LZ4]: { decompress: decompressor('lz4', readLz4) },
    [CompressionTypes.ZSTD]: { decompress: decompressor('zstd', readZstd) },
  };
  for (const [type, codec] of Object.entries(codecs)) {
    Object.assign(CompressionCodecs, { [type]: (): object => codec });
  }
}
