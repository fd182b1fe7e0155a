// An error in a codec fails the whole fetch, and kafkajs would fetch the same batch for ever. So a batch that cannot
// be read is replaced by marked records at its last offset. The first carries the compressed bytes, for a dead letter.
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from './types.js';

/** Random, so that no producer can send it. */
const MARK = randomUUID();

// Where two fields of a record batch's header lie, counted back from its compressed records.
const LAST_OFFSET_DELTA_BYTES_BACK = 38;
const RECORD_COUNT_BYTES_BACK = 4;

function varint(value: number): Buffer {
  const bytes: number[] = [];
  let rest = (value << 1) ^ (value >> 31);
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  return Buffer.from([...bytes, rest]);
}

function sized(bytes: Buffer | null): Buffer {
  return bytes ? Buffer.concat([varint(bytes.length), bytes]) : varint(-1);
}

function record(offsetDelta: number, value: Buffer | null, reason: string): Buffer {
  const attributesAndTime = Buffer.alloc(2);
  const headers = [varint(1), sized(Buffer.from(MARK)), sized(Buffer.from(reason))];
  return sized(Buffer.concat([attributesAndTime, varint(offsetDelta), sized(null), sized(value), ...headers]));
}

/** `compressed` must be the view into the fetch response that kafkajs hands to a codec. */
export function standInRecords(compressed: Buffer, reason: string): Buffer {
  const response = Buffer.from(compressed.buffer);
  const offsetDelta = response.readInt32BE(compressed.byteOffset - LAST_OFFSET_DELTA_BYTES_BACK);
  const count = response.readInt32BE(compressed.byteOffset - RECORD_COUNT_BYTES_BACK);
  const filler = record(offsetDelta, null, '');
  return Buffer.concat([record(offsetDelta, compressed, reason), Buffer.alloc(filler.length * (count - 1), filler)]);
}

export function isStandIn(message: IncomingMessage): boolean {
  return MARK in message.headers;
}

/** The batches that these messages stand in for, each as one message of compressed bytes. */
export function unreadableBatches(messages: readonly IncomingMessage[]): { batch: IncomingMessage; reason: string }[] {
  return messages
    .filter((message) => isStandIn(message) && message.value !== null)
    .map((message) => ({ batch: { ...message, headers: {}, rawHeaders: [] }, reason: String(message.headers[MARK]) }));
}
