// This file reads Kafka's record batch format (https://kafka.apache.org/documentation/#recordbatch) within size limits.
import Decoder from 'kafkajs/src/protocol/decoder.js';
import { codecOf } from './codecs.js';
import { reasonOf } from './failures.js';
import { MAX_BATCH_HEADERS, MAX_BATCH_MESSAGES, MAX_DECOMPRESSED_BYTES } from './limits.js';
import type { Header } from './types.js';

/** Where the fields of a batch begin. */
const AT = { length: 8, magic: 16, attributes: 21, lastOffsetDelta: 23, producerId: 43, count: 57, records: 61 };
const PREFIX_BYTES = 12;
const MAGIC = 2;
const TRANSACTIONAL = 0x10;
const CONTROL = 0x20;
const EMPTY = Buffer.alloc(0);
const NO_HEADERS: readonly Header[] = [];

export interface FetchedRecord {
  readonly offset: string;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly rawHeaders: readonly Header[];
  /**
   * Set to the cause when a batch could not be read. The record then represents the whole batch, and its value is the
   * batch's raw bytes.
   */
  readonly unreadable?: string;
  /**
   * True for a placeholder at the last offset of a batch that has no visible message there. It lets a reader move on.
   */
  readonly isHidden?: boolean;
}

/** Running totals of what one fetch has unpacked. */
export interface Load {
  bytes: number;
  messages: number;
  headers: number;
}

/** A fetch may end in the middle of a batch. The next fetch brings that one whole. */
export function* wholeBatches(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start + PREFIX_BYTES <= bytes.length;) {
    const end = start + PREFIX_BYTES + bytes.readUInt32BE(start + AT.length);
    if (end > bytes.length) return;
    yield bytes.subarray(start, end);
    start = end;
  }
}

/** Before Kafka 0.11, the offset in the header is already that of the last message, so no delta is added. */
export function lastOffsetOf(batch: Buffer): bigint {
  const delta = batch[AT.magic] === MAGIC ? batch.readInt32BE(AT.lastOffsetDelta) : 0;
  return batch.readBigInt64BE() + BigInt(delta);
}

function hasAttribute(batch: Buffer, attribute: number): boolean {
  return batch[AT.magic] === MAGIC && (batch.readInt16BE(AT.attributes) & attribute) !== 0;
}

/** Whether the broker itself wrote the batch, as it does the marker that ends a transaction. */
export function isControl(batch: Buffer): boolean {
  return hasAttribute(batch, CONTROL);
}

/** The id of the batch's producer, or undefined if the batch is not part of a transaction. */
export function transactionalProducerOf(batch: Buffer): string | undefined {
  return hasAttribute(batch, TRANSACTIONAL) ? String(batch.readBigInt64BE(AT.producerId)) : undefined;
}

export function placeholderFor(batch: Buffer): FetchedRecord {
  return { offset: String(lastOffsetOf(batch)), key: null, value: null, rawHeaders: NO_HEADERS, isHidden: true };
}

function readRecords(batch: Buffer, content: Buffer, load: Load): FetchedRecord[] {
  const count = batch.readInt32BE(AT.count);
  if (count > MAX_BATCH_MESSAGES)
    throw new RangeError(`it holds ${count} messages; the limit is ${MAX_BATCH_MESSAGES}`);
  const firstOffset = batch.readBigInt64BE();
  const decoder = new Decoder(content);
  const mostHeaders = load.headers + MAX_BATCH_HEADERS;
  load.messages += count;
  // A null header becomes empty, since kafkajs could not write it back.
  const header = (): Header => [decoder.readVarIntString() ?? '', decoder.readVarIntBytes() ?? EMPTY];
  const records: FetchedRecord[] = [];
  while (records.length < count) {
    // The record's length, attributes and timestamp are skipped.
    decoder.readVarInt();
    decoder.readInt8();
    while (decoder.readInt8() < 0);
    const offset = String(firstOffset + BigInt(decoder.readVarInt()));
    const key = decoder.readVarIntBytes();
    const value = decoder.readVarIntBytes();
    const length = decoder.readVarInt();
    load.headers += length;
    if (load.headers > mostHeaders)
      throw new RangeError(`it holds more than the limit of ${MAX_BATCH_HEADERS} headers`);
    const rawHeaders = length > 0 ? Array.from({ length }, header) : NO_HEADERS;
    records.push({ offset, key, value, rawHeaders });
  }
  return records;
}

function standIn(batch: Buffer, unreadable: string): FetchedRecord {
  return { offset: String(lastOffsetOf(batch)), key: null, value: batch, rawHeaders: NO_HEADERS, unreadable };
}

/**
 * Decodes a batch and adds its size to `load`. A bad batch becomes one `unreadable` record, because throwing would make
 * the consumer fetch the same batch for ever.
 */
export function readBatch(batch: Buffer, load: Load): FetchedRecord[] {
  if (batch[AT.magic] !== MAGIC) return [standIn(batch, 'the message format is older than Kafka 0.11')];
  // Compaction keeps the header of a batch that it has emptied, with no content to decompress.
  if (batch.readInt32BE(AT.count) === 0) return [];
  const codec = codecOf(batch.readInt16BE(AT.attributes));
  try {
    const content = codec.read(batch.subarray(AT.records));
    load.bytes += content.length;
    return readRecords(batch, content, load);
  } catch (error) {
    // The failed attempt may have cost as much as the largest batch, so it is counted as one.
    load.bytes += MAX_DECOMPRESSED_BYTES;
    return [standIn(batch, `a whole batch (${codec.name}) was not read: ${reasonOf(error)}`)];
  }
}
