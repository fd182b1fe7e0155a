import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Content, Header, IncomingMessage } from './types.js';

export interface DeadLetter {
  /** `partition:offset` in the dead-letter topic. A letter in several parts has the position of its last part. */
  readonly position: string;
  /** `topic/partition/offset` of the refused message. */
  readonly source: string;
  readonly reason: string;
  readonly original: Content;
  /** A hash that is the same for every dead letter of one refused message. */
  readonly fingerprint: string;
}

const SOURCE_HEADERS = ['dlq-source-topic', 'dlq-source-partition', 'dlq-source-offset'];

const bytes = z.string().transform((base64) => Buffer.from(base64, 'base64'));
const joinedSchema = z.object({
  key: bytes.nullable(),
  value: bytes.nullable(),
  headers: z.array(z.tuple([z.string(), bytes])),
});

/** Removes the headers that dead-lettering added. They come last, so a sender's own header of the same name is kept. */
function withoutExplanation(headers: readonly Header[]): Header[] {
  const added = ['dlq-reason', ...SOURCE_HEADERS].map((wanted) => headers.findLastIndex(([name]) => name === wanted));
  return headers.filter((_, index) => !added.includes(index));
}

function join(parts: readonly Buffer[]): Content | undefined {
  try {
    const { key, value, headers } = joinedSchema.parse(JSON.parse(Buffer.concat(parts).toString()));
    return { key, value, rawHeaders: headers };
  } catch {
    return undefined;
  }
}

/** Turns the messages of the dead-letter topic, given in order, back into the messages that were refused. */
export class DeadLetterReader {
  private readonly partsBySource = new Map<string, Map<number, Buffer>>();

  /** Returns undefined if the message is one part of a letter whose other parts are still to come. */
  read(message: IncomingMessage): DeadLetter | undefined {
    const source = SOURCE_HEADERS.map((name) => message.headers[name]?.toString() ?? '?').join('/');
    const original = this.originalOf(message, source);
    if (!original) return undefined;
    const hash = createHash('sha256').update(source);
    return {
      position: `${message.partition}:${message.offset}`,
      source,
      reason: message.headers['dlq-reason']?.toString() ?? message.unreadable ?? '',
      original,
      // The value is hashed with the source, because offsets start again when a topic is recreated.
      fingerprint: hash.update(original.value ?? '').digest('base64url'),
    };
  }

  private originalOf({ key, value, headers, rawHeaders }: IncomingMessage, source: string): Content | undefined {
    const whole = { key, value, rawHeaders: withoutExplanation(rawHeaders) };
    const part = /^(\d+)\/(\d+)$/.exec(headers['dlq-part']?.toString() ?? '');
    if (!part || value === null || key?.toString() !== source) return whole;
    const parts = (this.partsBySource.get(source) ?? new Map<number, Buffer>()).set(Number(part[1]), value);
    this.partsBySource.set(source, parts);
    if (parts.size < Number(part[2])) return undefined;
    this.partsBySource.delete(source);
    return join([...parts].sort(([one], [other]) => one - other).map(([, piece]) => piece)) ?? whole;
  }
}
