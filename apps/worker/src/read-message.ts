import { isUtf8 } from 'node:buffer';
import { LIMITS, type Validated } from '#contract';
import { readEvent } from '#files';
import type { IncomingMessage } from '#kafka';

/** One message is one event: flat, or a CloudEvent in structured or binary mode. */
export function readMessage({ value, headers, unreadable }: IncomingMessage): Validated {
  if (unreadable !== undefined) return { problems: [{ message: unreadable }] };
  if (value === null) return { problems: [{ message: 'has no value (a tombstone)' }] };
  if (value.length > LIMITS.eventBytes) {
    return { problems: [{ message: `is ${value.length} bytes long; the limit is ${LIMITS.eventBytes}` }] };
  }
  if (!headers.ce_specversion || headers['content-type']?.toString().startsWith('application/cloudevents')) {
    return readEvent({ bytes: value });
  }
  const garbled = Object.entries(headers).find(([name, bytes]) => name.startsWith('ce_') && !isUtf8(bytes));
  if (garbled) return { problems: [{ field: garbled[0], message: 'is not valid UTF-8' }] };
  return readEvent({ bytes: value, attribute: (name) => headers[`ce_${name}`]?.toString() });
}
