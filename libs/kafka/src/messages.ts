import type { Batch } from 'kafkajs';
import type { FetchedRecord } from './record-batch.js';
import type { Content, IncomingMessage, OutgoingMessage, Span } from './types.js';

/** The most that we send in one request. This is half of a broker's default limit on one batch. */
export const MAX_REQUEST_BYTES = 512 * 1024;
const FRAMING_BYTES = 24;
const CHUNK_MESSAGES = 5_000;
const CHUNK_BYTES = 4 * 1024 * 1024;
const NO_HEADERS = {};

/** The messages within a span of offsets, without aborted messages and transaction markers. */
export interface Chunk {
  readonly messages: IncomingMessage[];
  readonly span: Span;
  /** The messages of the next chunk of the same batch. */
  readonly upcoming?: IncomingMessage[];
}

export function toIncoming(topic: string, partition: number, record: FetchedRecord): IncomingMessage {
  const { offset, key, value, rawHeaders, unreadable } = record;
  const headers = rawHeaders.length > 0 ? Object.fromEntries(rawHeaders) : NO_HEADERS;
  return { topic, partition, offset, key, value, headers, rawHeaders, unreadable };
}

/** Splits a batch into chunks that are small enough to parse and store at once. Their spans leave no gap. */
export function* chunksOf(batch: Batch): Generator<Chunk> {
  // The casts are needed because kafkajs's types lack `fetchedOffset`, and the records come from our own decoder.
  const { topic, partition, fetchedOffset } = batch as Batch & { fetchedOffset: string };
  const records = batch.messages as unknown as FetchedRecord[];
  let from = Number(fetchedOffset);
  let messages: IncomingMessage[] = [];
  let bytes = 0;
  let previous: Chunk | undefined;
  for (const record of records) {
    if (!record.isHidden) messages.push(toIncoming(topic, partition, record));
    bytes += record.value?.length ?? 0;
    if (messages.length < CHUNK_MESSAGES && bytes < CHUNK_BYTES && record !== records.at(-1)) continue;
    const to = Number(record.offset) + 1;
    if (previous) yield { ...previous, upcoming: messages };
    previous = { messages, span: { topic, partition, from, to } };
    [from, messages, bytes] = [to, [], 0];
  }
  if (previous) yield previous;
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
  for (const name in headers) {
    const values = headers[name] ?? '';
    const framing = FRAMING_BYTES + Buffer.byteLength(name);
    if (Array.isArray(values)) for (const one of values) bytes += framing + Buffer.byteLength(one);
    else bytes += framing + Buffer.byteLength(values);
  }
  return bytes;
}

/** Splits the messages, in order, into runs that each fit one request. An oversized message gets a run of its own. */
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
