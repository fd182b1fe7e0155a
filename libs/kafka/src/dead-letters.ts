import { MAX_REQUEST_BYTES, toOutgoing } from './messages.js';
import type { Header, IncomingMessage, OutgoingMessage, RefusedMessage } from './types.js';

/** The dead-letter topic's size limit. It fits a message at a broker's default limit, plus the headers that we add. */
export const MAX_DEAD_LETTER_BYTES = 2 * 1024 * 1024;
const MAX_REASON_CHARACTERS = 4_000;

function explanation(message: IncomingMessage, reason: string): Record<string, string> {
  return {
    'dlq-reason': reason.slice(0, MAX_REASON_CHARACTERS),
    'dlq-source-topic': message.topic,
    'dlq-source-partition': String(message.partition),
    'dlq-source-offset': message.offset,
  };
}

/** The message as it came, with the explanation after its own headers. */
export function wholeDeadLetter({ message, reason }: RefusedMessage): OutgoingMessage {
  const added = Object.entries(explanation(message, reason)).map(([name, text]): Header => [name, Buffer.from(text)]);
  return toOutgoing({ ...message, rawHeaders: [...message.rawHeaders, ...added] });
}

/**
 * Splits a message that is too large for the dead-letter topic. The values of the parts (`dlq-part: 1/3`, ...) join
 * into one JSON object of `key`, `value` and `headers`, with all bytes in base64.
 */
export function deadLetterInParts({ message, reason }: RefusedMessage): OutgoingMessage[] {
  const json = Buffer.from(
    JSON.stringify({
      key: message.key?.toString('base64') ?? null,
      value: message.value?.toString('base64') ?? null,
      headers: message.rawHeaders.map(([name, value]) => [name, value.toString('base64')]),
    }),
  );
  const count = Math.ceil(json.length / MAX_REQUEST_BYTES);
  return Array.from({ length: count }, (_, index) => ({
    key: `${message.topic}/${message.partition}/${message.offset}`,
    value: json.subarray(index * MAX_REQUEST_BYTES, (index + 1) * MAX_REQUEST_BYTES),
    headers: { ...explanation(message, reason), 'dlq-part': `${index + 1}/${count}` },
  }));
}
