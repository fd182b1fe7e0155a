import type { KafkaMessage } from 'kafkajs';
import type { IncomingMessage, OutgoingMessage } from './types.js';

/** Half of a broker's default limit on one batch. */
export const MAX_REQUEST_BYTES = 512 * 1024;
const FRAMING_BYTES = 24;
const EMPTY = Buffer.alloc(0);

export function toIncoming(topic: string, partition: number, message: KafkaMessage): IncomingMessage {
  const rawHeaders: [string, Buffer][] = [];
  for (const [name, values] of Object.entries(message.headers ?? {})) {
    for (const value of [values].flat() as unknown[]) {
      // kafkajs cannot write a null header back, and mixes Object's own members into a header named `constructor`.
      if (value === null || Buffer.isBuffer(value)) rawHeaders.push([name, value ?? EMPTY]);
    }
  }
  const { offset, key, value } = message;
  return { topic, partition, offset, key, value, headers: Object.fromEntries(rawHeaders), rawHeaders };
}

function sizeInBytes({ key, value, headers = {} }: OutgoingMessage): number {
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
