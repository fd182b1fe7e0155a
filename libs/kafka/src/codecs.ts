import { gunzipSync } from 'node:zlib';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import { reasonOf } from './failures.js';
import { MAX_DECOMPRESSED_BYTES } from './limits.js';
import { unpackFrame, zstdFrames } from './zstd.js';

const CODEC_BITS = 0b111;
const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;
/** Three bytes of snappy stand for at most 64. */
const SNAPPY_BEST_RATIO = 22;
const LZ4 = { magic: 0x184d2204, hasBlockChecksums: 0x10, hasContentSize: 0x08, storedBlock: 0x80000000 };
const GROWTH = 4;
const LEAST_ROOM_BYTES = 256;
const LARGEST_GZIP_CHUNK_BYTES = 64 * 1024;

/** Guesses the unpacked size from the packed size, because the sizes that a batch declares are not reliable. */
function likelyBytes(input: Buffer): number {
  return Math.max(LEAST_ROOM_BYTES, input.length * GROWTH);
}

/** Calls `unpack` with a larger output buffer after each failure, up to `mostBytes`. */
function withRoom(input: Buffer, mostBytes: number, unpack: (roomBytes: number) => Buffer): Buffer {
  for (let roomBytes = likelyBytes(input); roomBytes < mostBytes; roomBytes *= GROWTH) {
    try {
      return unpack(roomBytes);
    } catch {
      // A buffer that is too small can look like damaged input. Real damage also fails the last attempt, which throws.
    }
  }
  return unpack(mostBytes);
}

function readGzip(input: Buffer): Buffer {
  // By default each batch, however small, keeps a chunk of 16 KiB alive.
  const chunkSize = Math.min(likelyBytes(input), LARGEST_GZIP_CHUNK_BYTES);
  return gunzipSync(input, { chunkSize, maxOutputLength: MAX_DECOMPRESSED_BYTES });
}

function readSnappyBlock(block: Buffer, roomBytes: number): Buffer {
  // snappyjs allocates the length that a block declares, and never checks that the block fills it.
  return snappy.uncompress(block, Math.min(roomBytes, block.length * SNAPPY_BEST_RATIO));
}

/** librdkafka writes one raw block; Java writes a header and then blocks, each after its length. */
function readSnappy(input: Buffer): Buffer {
  if (!input.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) {
    return readSnappyBlock(input, MAX_DECOMPRESSED_BYTES);
  }
  const blocks: Buffer[] = [];
  let roomBytes = MAX_DECOMPRESSED_BYTES;
  for (let start = XERIAL_HEADER_BYTES; start < input.length;) {
    const end = start + 4 + input.readUInt32BE(start);
    const block = readSnappyBlock(input.subarray(start + 4, end), roomBytes);
    blocks.push(block);
    roomBytes -= block.length;
    start = end;
  }
  return Buffer.concat(blocks);
}

/**
 * The frame is walked here because lz4js's own reader does not stop when the output is full, and expects a block's
 * checksum before the block instead of after it.
 */
function unpackLz4(input: Buffer, roomBytes: number): Buffer {
  if (input.readUInt32LE() !== LZ4.magic) throw new Error('it is not lz4');
  const flags = input.readUInt8(4);
  const output = Buffer.alloc(roomBytes);
  let bytes = 0;
  let start = flags & LZ4.hasContentSize ? 15 : 7;
  for (let header; (header = input.readUInt32LE(start)) !== 0;) {
    const length = header & ~LZ4.storedBlock;
    start += 4;
    if (start + length > input.length) throw new Error('it is cut off');
    if (header & LZ4.storedBlock) {
      input.copy(output, bytes, start, start + length);
      bytes += length;
    } else {
      bytes = lz4.decompressBlock(input, output, start, length, bytes);
    }
    if (bytes > roomBytes) throw new RangeError('the content is too large');
    start += length + (flags & LZ4.hasBlockChecksums ? 4 : 0);
  }
  return output.subarray(0, bytes);
}

function readLz4(input: Buffer): Buffer {
  // The content is copied so that the oversized buffer can be freed.
  return Buffer.from(withRoom(input, MAX_DECOMPRESSED_BYTES, (roomBytes) => unpackLz4(input, roomBytes)));
}

function readZstd(input: Buffer): Buffer {
  const contents: Buffer[] = [];
  let bytesLeft = MAX_DECOMPRESSED_BYTES;
  for (const frame of zstdFrames(input)) {
    const content = withRoom(frame, bytesLeft, (roomBytes) => unpackFrame(frame, roomBytes));
    contents.push(content);
    bytesLeft -= content.length;
  }
  return Buffer.concat(contents);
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

/** A codec's index here is its number in the Kafka protocol. */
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
