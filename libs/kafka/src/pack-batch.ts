// This file writes Kafka's record batch format (https://kafka.apache.org/documentation/#recordbatch) into one buffer.
// kafkajs makes a buffer for each record and each header, which costs several times as much as all the rest of a send.
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import crc32C from 'kafkajs/src/protocol/recordBatch/crc32C/index.js';
import Encoder from 'kafkajs/src/protocol/encoder.js';
import { MAX_REQUEST_BYTES } from './messages.js';
import type { OutgoingMessage } from './types.js';

const CODEC_NUMBERS = { none: 0, gzip: 1 };
const MAGIC = 2;
const NONE = -1;
const LONGEST_VARINT_BYTES = 5;
const MOST_BYTES_PER_CHARACTER = 3;
/** A length below this takes one byte. */
const SHORT = 64;

const gzip = promisify(zlib.gzip);

export interface PackedBatch {
  readonly bytes: Buffer;
  readonly count: number;
}

class RecordWriter {
  private bytes: Buffer;
  private length = 0;

  constructor(likelyBytes: number) {
    this.bytes = Buffer.allocUnsafe(likelyBytes);
  }

  get content(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  add({ key, value, headers = {} }: OutgoingMessage, offsetDelta: number): void {
    const start = this.open();
    // The attributes are unused, and every record has the time of its batch.
    this.number(0);
    this.number(0);
    this.number(offsetDelta);
    this.field(key);
    this.field(value);
    let count = 0;
    for (const name in headers) count += Array.isArray(headers[name]) ? headers[name].length : 1;
    this.number(count);
    for (const name in headers) {
      const values = headers[name];
      if (Array.isArray(values)) for (const one of values) this.header(name, one);
      else this.header(name, values ?? null);
    }
    this.close(start);
  }

  private header(name: string, value: Buffer | string | null): void {
    this.field(name);
    this.field(value);
  }

  private field(content: Buffer | string | null): void {
    if (content === null) this.number(NONE);
    else if (typeof content !== 'string') {
      this.number(content.length);
      this.reserve(content.length);
      this.length += content.copy(this.bytes, this.length);
    } else if (!this.shortAscii(content)) {
      const start = this.open();
      this.reserve(content.length * MOST_BYTES_PER_CHARACTER);
      this.length += this.bytes.write(content, this.length);
      this.close(start);
    }
  }

  /** Copies a short text by hand, which is quicker than a call into Node. Returns false if it is of another kind. */
  private shortAscii(text: string): boolean {
    if (text.length >= SHORT) return false;
    this.reserve(SHORT);
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = text.length << 1;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return false;
      bytes[at++] = code;
    }
    this.length = at;
    return true;
  }

  /** Begins something that follows its own length. Two bytes are left for that, which is what most lengths take. */
  private open(): number {
    this.reserve(2);
    return (this.length += 2);
  }

  private close(start: number): void {
    const size = this.length - start;
    const shift = Encoder.sizeOfVarInt(size) - 2;
    this.reserve(LONGEST_VARINT_BYTES);
    if (shift !== 0) this.bytes.copyWithin(start + shift, start, this.length);
    this.length = this.numberAt(start - 2, size) + size;
  }

  private number(value: number): void {
    this.reserve(LONGEST_VARINT_BYTES);
    this.length = this.numberAt(this.length, value);
  }

  /** Writes a zigzag varint, and returns where it ends. */
  private numberAt(start: number, value: number): number {
    let at = start;
    let rest = ((value << 1) ^ (value >> 31)) >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.bytes[at++] = (rest & 0x7f) | 0x80;
    this.bytes[at++] = rest;
    return at;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.length + more, 2 * this.bytes.length));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}

/** Node compresses on another thread, and comes back to this one for each chunk of output, so the chunks are large. */
function compress(records: Buffer): Promise<Buffer> {
  const chunkSize = Math.max(zlib.constants.Z_DEFAULT_CHUNK, records.length >> 2);
  return gzip(records, { level: zlib.constants.Z_BEST_SPEED, chunkSize });
}

export async function packBatch(
  messages: readonly OutgoingMessage[],
  codec: keyof typeof CODEC_NUMBERS,
  timestamp = Date.now(),
): Promise<PackedBatch> {
  const count = messages.length;
  const writer = new RecordWriter(Math.min(count * 1024, MAX_REQUEST_BYTES));
  messages.forEach((message, index) => {
    writer.add(message, index);
  });
  const records = codec === 'gzip' ? await compress(writer.content) : writer.content;
  const checked = new Encoder()
    .writeInt16(CODEC_NUMBERS[codec])
    .writeInt32(count - 1)
    .writeInt64(timestamp)
    .writeInt64(timestamp)
    // These three are the id, the epoch and the sequence of an idempotent producer.
    .writeInt64(NONE)
    .writeInt16(NONE)
    .writeInt32(NONE)
    .writeInt32(count)
    .writeBuffer(records).buffer;
  // The broker fills in the leader's epoch and the first offset.
  const body = new Encoder().writeInt32(NONE).writeInt8(MAGIC).writeUInt32(crc32C(checked)).writeBuffer(checked);
  return { bytes: new Encoder().writeInt64(0).writeBytes(body.buffer).buffer, count };
}
