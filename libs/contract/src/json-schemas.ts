import { z } from 'zod';
import { DETAILS_SCHEMAS, storedEntrySchema } from './entries.js';
import { eventSchema } from './events.js';

type JsonSchema = Record<string, unknown>;

// Draft 7 is what AsyncAPI embeds. As input, an entry may have further fields, which later versions will add.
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
