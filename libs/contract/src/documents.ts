import { asyncApi } from './async-api.js';
import { entryJsonSchema, eventJsonSchema } from './json-schemas.js';

/** By file name. The service serves them beside /openapi.json, and the package holds them under schemas/. */
export const DOCUMENTS: Record<string, (version: string) => object> = {
  'event.schema.json': eventJsonSchema,
  'entry.schema.json': entryJsonSchema,
  'asyncapi.json': asyncApi,
};
