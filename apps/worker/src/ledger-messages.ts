import { z } from 'zod';
import type { EncodedEntry, PublishedEntry } from '#billing';
import type { StoredEntry } from '#contract';
import type { IncomingMessage, OutgoingMessage } from '#kafka';

const publishedSchema = z.object({ id: z.string(), hash: z.string() });

/**
 * Makes a CloudEvent in binary mode. Kafka's headers take any UTF-8, so only `ce_source`, which is a URI, is escaped.
 */
export function toMessage(entry: EncodedEntry): OutgoingMessage {
  return {
    key: entry.accountId,
    value: entry.json,
    headers: {
      ce_specversion: '1.0',
      ce_id: entry.id,
      ce_source: `/termledger/accounts/${encodeURIComponent(entry.accountId)}`,
      ce_type: entry.kind,
      ce_subject: entry.accountId,
      ce_time: entry.recordedAt,
      'content-type': 'application/json',
    },
  };
}

/**
 * Shortens an entry that is too large for the topic. `working` and `details`, the two fields that can grow, are
 * replaced by a link to the entry's explanation.
 */
export function toShortForm(message: OutgoingMessage): OutgoingMessage {
  const { working, details, ...entry } = JSON.parse(String(message.value)) as StoredEntry;
  const href = `/v1/entries/${encodeURIComponent(entry.id)}/explanation`;
  return {
    key: message.key,
    value: JSON.stringify({ ...entry, omitted: Object.keys({ working, details }), href }),
    headers: { ...message.headers, ce_dataref: href },
  };
}

/** Returns the id and hash of the entry in a message, or undefined if the message is not an entry. */
export function publishedEntryIn({ value }: IncomingMessage): PublishedEntry | undefined {
  try {
    return publishedSchema.parse(JSON.parse(String(value)));
  } catch {
    return undefined;
  }
}
