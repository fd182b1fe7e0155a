import { z } from 'zod';
import { findingNoticeSchema } from './findings.js';
import { embedded, entryJsonSchema, eventJsonSchema, shortEntryJsonSchema } from './json-schemas.js';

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

/** Describes the Kafka topics in AsyncAPI, from the service's side and under their default names. */
const asyncApi = (version: string): object => ({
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
        ce_dataref: 'Only on the short form: its `href`.',
      }),
      payload: { anyOf: [embedded(entryJsonSchema()), embedded(shortEntryJsonSchema())] },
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
    findings: channel('termledger.findings', 'finding', {
      description: 'A binary CloudEvent 1.0, with no money. A finding comes again, under its `id`, when it changes.',
      bindings: keyedByAccount,
      headers: headers({
        ce_specversion: '1.0',
        ce_id: 'A hash of the finding as it is worded here.',
        ce_type: 'Its code.',
        ce_subject: 'Its accountId.',
        ce_source: '/termledger/accounts/ and the percent-encoded account.',
      }),
      payload: embedded(z.toJSONSchema(findingNoticeSchema, { target: 'draft-7', io: 'input' })),
    }),
  },
  operations: {
    recordEvents: operation('receive', 'events', 'Record each event once, however often it comes'),
    publishEntries: operation('send', 'ledger', 'Publish every entry at least once, in order within an account'),
    refuseMessages: operation('send', 'deadLetters', 'Set aside the messages that cannot be recorded'),
    publishFindings: operation('send', 'findings', 'Publish every open finding at least once'),
  },
});

/**
 * The published schemas, by file name. The service serves them beside /openapi.json, and the package holds them under
 * schemas/.
 */
export const DOCUMENTS: Record<string, (version: string) => object> = {
  'event.schema.json': eventJsonSchema,
  'entry.schema.json': entryJsonSchema,
  'asyncapi.json': asyncApi,
};
