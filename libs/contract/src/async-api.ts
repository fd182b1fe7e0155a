import { embedded, entryJsonSchema, eventJsonSchema } from './json-schemas.js';

const headers = (meanings: Record<string, string>): object => ({
  type: 'object',
  properties: Object.fromEntries(
    Object.entries(meanings).map(([name, description]) => [name, { type: 'string', description }]),
  ),
});

const channel = (address: string, name: string, message: object): object => ({
  address,
  messages: { [name]: { name, ...message } },
});

const operation = (action: 'send' | 'receive', name: string, summary: string): object => ({
  action,
  summary,
  channel: { $ref: `#/channels/${name}` },
});

const keyedByAccount = { kafka: { key: { type: 'string', description: 'The accountId.' } } };

/** The Kafka topics, from the service's side and under their default names. */
export const asyncApi = (version: string): object => ({
  asyncapi: '3.0.0',
  info: {
    title: 'termledger',
    version,
    description: "TERMLEDGER_KAFKA_TOPIC_PREFIX replaces `termledger` in each topic's name.",
  },
  defaultContentType: 'application/json',
  channels: {
    events: channel('termledger.events', 'event', {
      description: 'A flat event. It may also come as a CloudEvent 1.0, structured or binary.',
      bindings: keyedByAccount,
      payload: embedded(eventJsonSchema()),
    }),
    ledger: channel('termledger.ledger', 'entry', {
      description: 'A binary CloudEvent 1.0. Deduplicate on `id`, and watch `sequence` for gaps.',
      bindings: keyedByAccount,
      headers: headers({
        ce_specversion: '1.0',
        ce_id: "The entry's id.",
        ce_type: 'Its kind.',
        ce_subject: 'Its accountId.',
        ce_source: '/termledger/accounts/ and the percent-encoded account.',
        ce_time: 'Its recordedAt.',
      }),
      payload: embedded(entryJsonSchema()),
    }),
    deadLetters: channel('termledger.events.dlq', 'deadLetter', {
      description: 'The refused message, with its key, value and headers as they came.',
      contentType: 'application/octet-stream',
      headers: headers({
        'dlq-reason': 'The field and the cause.',
        'dlq-source-topic': 'Where the message was.',
        'dlq-source-partition': 'Its partition there.',
        'dlq-source-offset': 'Its offset there.',
        'dlq-part': 'Only on a message that is too large to go whole: 1/3, 2/3, ...',
      }),
    }),
  },
  operations: {
    recordEvents: operation('receive', 'events', 'Record each event once, however often it comes'),
    publishEntries: operation('send', 'ledger', 'Publish every entry at least once, in order within an account'),
    refuseMessages: operation('send', 'deadLetters', 'Set aside the messages that cannot be recorded'),
  },
});
