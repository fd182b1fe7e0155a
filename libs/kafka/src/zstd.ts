// fzstd allocates the window that a frame declares, and shifts the whole window after each block. Java's client
// declares megabytes even for one small message. fzstd skips that work only for a frame that states its content size,
// so this file rewrites each frame to state one. RFC 8878 gives the format.
import { randomBytes } from 'node:crypto';
import { decompress } from 'fzstd';

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const SINGLE_SEGMENT = 0x20;
const HAS_CHECKSUM = 0x04;
const FOUR_BYTE_SIZE = 0x80;
const BLOCK_HEADER_BYTES = 3;
const LAST_BLOCK = 1;
const REPEATED_BYTE_BLOCK = 1;

/**
 * This empty block is added after each real one to detect overflow. fzstd ignores a write past the end of its output,
 * but throws when it copies a raw block there.
 */
const EMPTY_RAW_BLOCK = Buffer.alloc(BLOCK_HEADER_BYTES);
/** fzstd does not say how much it wrote, so a last raw block of random bytes marks the end of the content. */
const END_MARK = randomBytes(16);
const END_BLOCK = Buffer.concat([Buffer.from([(END_MARK.length << 3) | LAST_BLOCK, 0, 0]), END_MARK]);
const HEADER_BYTES = 9;

function headerBytes(descriptor: number): number {
  const windowBytes = descriptor & SINGLE_SEGMENT ? 0 : 1;
  const dictionaryBytes = (1 << (descriptor & 3)) >> 1;
  const sizeBytes = descriptor >> 6 ? 1 << (descriptor >> 6) : 1 - windowBytes;
  return 5 + windowBytes + dictionaryBytes + sizeBytes;
}

/** Rewrites the first frame of `input`, and returns it with the number of input bytes that it took up. */
function rewrite(input: Buffer): { frame: Buffer; bytesRead: number } {
  if (input.readUInt32LE() !== MAGIC) throw new Error('it is not zstd');
  const descriptor = input.readUInt8(4);
  const starts: number[] = [];
  let end = headerBytes(descriptor);
  for (let header = 0; !(header & LAST_BLOCK);) {
    starts.push(end);
    header = input.readUIntLE(end, BLOCK_HEADER_BYTES);
    end += BLOCK_HEADER_BYTES + (((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3);
  }
  if (end > input.length) throw new Error('it is cut off');

  const frame = Buffer.allocUnsafe(HEADER_BYTES + end + starts.length * EMPTY_RAW_BLOCK.length + END_BLOCK.length);
  frame.writeUInt32LE(MAGIC);
  frame.writeUInt8(FOUR_BYTE_SIZE | SINGLE_SEGMENT, 4);
  let at = HEADER_BYTES;
  starts.forEach((start, index) => {
    const blockBytes = input.copy(frame, at, start, starts[index + 1] ?? end);
    frame.writeUInt8(frame.readUInt8(at) & ~LAST_BLOCK, at);
    at += blockBytes + EMPTY_RAW_BLOCK.copy(frame, at + blockBytes);
  });
  at += END_BLOCK.copy(frame, at);
  return { frame: frame.subarray(0, at), bytesRead: end + (descriptor & HAS_CHECKSUM ? 4 : 0) };
}

/** Yields each frame that holds content, rewritten for `unpackFrame`. */
export function* zstdFrames(input: Buffer): Generator<Buffer> {
  for (let start = 0; start < input.length;) {
    if (input.readUInt32LE(start) >>> 4 === SKIPPABLE_MAGIC) {
      start += 8 + input.readUInt32LE(start + 4);
      continue;
    }
    const { frame, bytesRead } = rewrite(input.subarray(start));
    yield frame;
    start += bytesRead;
  }
}

function decompressInPlace(frame: Buffer): Uint8Array {
  try {
    return decompress(frame);
  } catch (cause) {
    throw cause instanceof RangeError ? new RangeError('the content is too large', { cause }) : cause;
  }
}

/** Throws if the content is longer than `roomBytes`. */
export function unpackFrame(frame: Buffer, roomBytes: number): Buffer {
  frame.writeUInt32LE(roomBytes + END_MARK.length, HEADER_BYTES - 4);
  const { buffer, byteOffset, length } = decompressInPlace(frame);
  const output = Buffer.from(buffer, byteOffset, length);
  const end = output.indexOf(END_MARK);
  if (end < 0) throw new Error('its end was not found');
  return output.subarray(0, end);
}
