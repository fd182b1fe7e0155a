// The record batch of https://kafka.apache.org/documentation/#recordbatch, read within limits.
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

/** What kafkajs needs to hide transaction markers and aborted messages. */
interface Transaction {
  readonly isControlRecord: boolean;
  readonly batchContext: { readonly producerId: string; readonly inTransaction: boolean };
}

export interface FetchedRecord extends Transaction {
  readonly offset: string;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly rawHeaders: readonly Header[];
  /** Why a batch was not read. This record then stands for all of it, and its value is the batch as stored. */
  readonly unreadable?: string;
}

/** What has been unpacked so far. */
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

function transactionOf(batch: Buffer): Transaction {
  const attributes = batch.readInt16BE(AT.attributes);
  const producerId = String(batch.readBigInt64BE(AT.producerId));
  return {
    isControlRecord: (attributes & CONTROL) !== 0,
    batchContext: { producerId, inTransaction: (attributes & TRANSACTIONAL) !== 0 },
  };
}

function readRecords(batch: Buffer, content: Buffer, load: Load): FetchedRecord[] {
  const count = batch.readInt32BE(AT.count);
  if (count > MAX_BATCH_MESSAGES)
    throw new RangeError(`it holds ${count} messages; the limit is ${MAX_BATCH_MESSAGES}`);
  const firstOffset = batch.readBigInt64BE();
  const { isControlRecord, batchContext } = transactionOf(batch);
  const decoder = new Decoder(content);
  const mostHeaders = load.headers + MAX_BATCH_HEADERS;
  load.messages += count;
  // A null header becomes empty, since kafkajs could not write it back.
  const header = (): Header => [decoder.readVarIntString() ?? '', decoder.readVarIntBytes() ?? EMPTY];
  const records: FetchedRecord[] = [];
  while (records.length < count) {
    // The record's length, attributes and time are of no use here.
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
    records.push({ offset, key, value, rawHeaders, isControlRecord, batchContext });
  }
  return records;
}

function standIn(batch: Buffer, unreadable: string): FetchedRecord {
  const whole = { key: null, value: batch, rawHeaders: [], unreadable };
  if (batch[AT.magic] !== MAGIC) {
    const batchContext = { producerId: '-1', inTransaction: false };
    return { ...whole, offset: String(batch.readBigInt64BE()), isControlRecord: false, batchContext };
  }
  const lastOffset = batch.readBigInt64BE() + BigInt(batch.readInt32BE(AT.lastOffsetDelta));
  return { ...whole, offset: String(lastOffset), ...transactionOf(batch) };
}

/** Adds to `load`. Never throws, for the same batch would then be fetched for ever. */
export function readBatch(batch: Buffer, load: Load): FetchedRecord[] {
  if (batch[AT.magic] !== MAGIC) return [standIn(batch, 'the message format is older than Kafka 0.11')];
  const codec = codecOf(batch.readInt16BE(AT.attributes));
  try {
    const content = codec.read(batch.subarray(AT.records));
    load.bytes += content.length;
    return readRecords(batch, content, load);
  } catch (error) {
    // It may have taken as long as the largest batch.
    load.bytes += MAX_DECOMPRESSED_BYTES;
    return [standIn(batch, `a whole batch (${codec.name}) was not read: ${reasonOf(error)}`)];
  }
}
