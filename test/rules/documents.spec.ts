import { readdirSync, readFileSync } from 'node:fs';
import asyncApiSpecs from '@asyncapi/specs';
import Ajv from 'ajv';
import { DOCUMENTS } from '#contract';
import { bill } from '../../libs/library/src/index.js';
import { fromNdjson } from '../support/termledger.js';

const examples = new URL('../../examples/', import.meta.url);
const events = readdirSync(examples)
  .filter((name) => name.endsWith('.ndjson'))
  .flatMap((name) => fromNdjson(readFileSync(new URL(name, examples))));
const entries = [...bill(events, '2028-12-31')];
const asyncApi: any = DOCUMENTS['asyncapi.json']('1.2.3');

function acceptedBy(schema: object) {
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(schema);
  return (value: unknown) => validate(value);
}

test.each([
  ['its JSON Schema', DOCUMENTS['event.schema.json']('')],
  ['AsyncAPI', asyncApi.channels.events.messages.event.payload],
])('by %s, every example is an event, and a misspelt one is not', (_name, schema) => {
  const accepts = acceptedBy(schema);
  expect(events.filter((event) => !accepts(event))).toEqual([]);
  expect(accepts({ ...events[0], planID: 'p' })).toBe(false);
});

test.each([
  ['its JSON Schema', DOCUMENTS['entry.schema.json']('')],
  ['AsyncAPI', asyncApi.channels.ledger.messages.entry.payload],
])("by %s, all that is billed is an entry, and one with another kind's details is not", (_name, schema) => {
  const accepts = acceptedBy(schema);
  const charge = entries.find(({ kind }) => kind === 'monthly-charge');
  expect(entries.filter((entry) => !accepts(entry))).toEqual([]);
  expect([accepts({ ...charge, added: 'later' }), accepts({ ...charge, kind: 'annual-review' })]).toEqual([
    true,
    false,
  ]);
});

test('the AsyncAPI document is valid by its specification, and its operations name its channels', () => {
  // Ajv already has the draft 7 schema, so the specification's own copy is removed.
  const specification: any = JSON.parse(JSON.stringify(asyncApiSpecs.schemas['3.0.0']));
  delete specification.definitions['http://json-schema.org/draft-07/schema'];
  const accepts = acceptedBy(specification);
  expect([accepts(asyncApi), accepts({ ...asyncApi, operations: { bad: { action: 'shout' } } })]).toEqual([
    true,
    false,
  ]);
  expect(Object.values<any>(asyncApi.operations).map(({ channel }) => channel.$ref)).toEqual(
    Object.keys(asyncApi.channels).map((name) => `#/channels/${name}`),
  );
});
