import { gunzipSync } from 'node:zlib';
import { Decompress as ZstdStream } from 'fzstd';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import { reasonOf } from './failures.js';
import { MAX_DECOMPRESSED_BYTES } from './limits.js';

const CODEC_BITS = 0b111;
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

interface Codec {
  readonly name: string;
  readonly read: (input: Buffer) => Buffer;
}

function limited(name: string, decompress: Codec['read']): Codec {
  const read = (input: Buffer): Buffer => {
    try {
      return decompress(input);
    } catch (cause) {
      const limit = `the limit of ${MAX_DECOMPRESSED_BYTES} bytes`;
      throw new Error(`it does not decompress within ${limit} (${reasonOf(cause)})`, { cause });
    }
  };
  return { name, read };
}

/** In the order of their numbers in the protocol. */
const CODECS: readonly Codec[] = [
  { name: 'uncompressed', read: (input) => input },
  limited('gzip', readGzip),
  limited('snappy', readSnappy),
  limited('lz4', readLz4),
  limited('zstd', readZstd),
];

const UNKNOWN: Codec = {
  name: 'compressed',
  read: () => {
    throw new Error('its codec is not known');
  },
};

export function codecOf(batchAttributes: number): Codec {
  return CODECS[batchAttributes & CODEC_BITS] ?? UNKNOWN;
}
