import type { Batch, KafkaMessage } from 'kafkajs';
import type { FetchedRecord } from './record-batch.js';
import type { Content, IncomingMessage, OutgoingMessage } from './types.js';

/** Half of a broker's default limit on one batch. */
export const MAX_REQUEST_BYTES = 512 * 1024;
const FRAMING_BYTES = 24;
const CHUNK_MESSAGES = 5_000;
const CHUNK_BYTES = 4 * 1024 * 1024;
const NO_HEADERS = {};

export function toIncoming(topic: string, partition: number, message: KafkaMessage): IncomingMessage {
  const { offset, key, value, rawHeaders, unreadable } = message as unknown as FetchedRecord;
  const headers = rawHeaders.length > 0 ? Object.fromEntries(rawHeaders) : NO_HEADERS;
  return { topic, partition, offset, key, value, headers, rawHeaders, unreadable };
}

/** Small enough to parse and store at once. */
export function* chunksOf({ topic, partition, messages }: Batch): Generator<IncomingMessage[]> {
  let chunk: IncomingMessage[] = [];
  let bytes = 0;
  for (const message of messages) {
    chunk.push(toIncoming(topic, partition, message));
    bytes += message.value?.length ?? 0;
    if (chunk.length < CHUNK_MESSAGES && bytes < CHUNK_BYTES) continue;
    yield chunk;
    chunk = [];
    bytes = 0;
  }
  if (chunk.length > 0) yield chunk;
}

export function toOutgoing({ key, value, rawHeaders }: Content): OutgoingMessage {
  const headers = new Map<string, Buffer[]>();
  for (const [name, bytes] of rawHeaders) {
    const values = headers.get(name) ?? [];
    values.push(bytes);
    headers.set(name, values);
  }
  return { key, value, headers: Object.fromEntries(headers) };
}

export function sizeInBytes({ key, value, headers = {} }: OutgoingMessage): number {
  let bytes = FRAMING_BYTES + Buffer.byteLength(key ?? '') + Buffer.byteLength(value ?? '');
  for (const [name, values] of Object.entries(headers)) {
    for (const one of [values].flat()) bytes += FRAMING_BYTES + Buffer.byteLength(name) + Buffer.byteLength(one);
  }
  return bytes;
}

/** Runs of messages, in order, that each fit one request. A larger message goes alone. */
export function* splitBySize(messages: readonly OutgoingMessage[]): Generator<OutgoingMessage[]> {
  let run: OutgoingMessage[] = [];
  let runBytes = 0;
  for (const message of messages) {
    const bytes = sizeInBytes(message);
    if (run.length > 0 && runBytes + bytes > MAX_REQUEST_BYTES) {
      yield run;
      run = [];
      runBytes = 0;
    }
    run.push(message);
    runBytes += bytes;
  }
  if (run.length > 0) yield run;
}
