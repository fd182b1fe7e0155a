import { z } from 'zod';
import { DETAILS_SCHEMAS, storedEntrySchema } from './entries.js';
import { eventSchema } from './events.js';

type JsonSchema = Record<string, unknown>;

// AsyncAPI embeds draft 7. With `io: 'input'`, an entry's schema allows further fields, which later versions may add.
const jsonSchemaOf = (schema: z.ZodType): JsonSchema => z.toJSONSchema(schema, { target: 'draft-7', io: 'input' });

export function embedded({ $schema, ...schema }: JsonSchema): JsonSchema {
  return schema;
}

export const eventJsonSchema = (): JsonSchema => ({
  ...jsonSchemaOf(eventSchema),
  title: 'termledger event',
  description: 'Rules between fields, such as which elements a service has, are checked at intake but not stated here.',
});

export const entryJsonSchema = (): JsonSchema => ({
  ...jsonSchemaOf(storedEntrySchema.partial({ recordedAt: true, hash: true })),
  title: 'termledger entry',
  description: 'A stored entry has `recordedAt` and `hash`. One from `bill` has neither.',
  allOf: Object.entries(DETAILS_SCHEMAS).map(([kind, details]) => ({
    if: { properties: { kind: { const: kind } } },
    then: { properties: { details: embedded(jsonSchemaOf(details)) } },
  })),
});

export const shortEntryJsonSchema = (): JsonSchema => ({
  ...jsonSchemaOf(
    storedEntrySchema.omit({ working: true, details: true }).extend({
      omitted: z.array(z.string()).describe('The fields that were left out.'),
      href: z.string().describe('The route of the API that gives the whole entry.'),
    }),
  ),
  title: 'termledger entry, in short form',
  description: 'It stands in for an entry that is too large for the ledger topic.',
});
